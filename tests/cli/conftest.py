import pytest

from tests.cli.processes import TINY, write


@pytest.fixture
def tiny(tmp_path):
    return write(tmp_path / "tiny.cnf", TINY)
