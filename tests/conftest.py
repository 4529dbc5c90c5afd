import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("PMP_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not (folder / "index.tsv").exists():
        pytest.skip("no corpus: set PMP_CORPUS to its folder")
    return folder


@pytest.fixture(scope="session")
def instances():
    return ROOT / "instances"
