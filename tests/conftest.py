import os
import signal
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.tuning import retuned

ROOT = Path(__file__).resolve().parent.parent
LIBRARIES = ["pycryptosat", "pysolvers", "pindakaas"]
INSTALLED = "pmp_cli.engines.complete.cdcl.installed"


def pytest_addoption(parser):
    parser.addoption("--library", choices=LIBRARIES, help="Hide the other CDCL libraries from this process.")


@pytest.fixture(autouse=True, scope="session")
def chosen_library(pytestconfig):
    with pytest.MonkeyPatch.context() as patch:
        if chosen := pytestconfig.getoption("library"):
            patch.setattr(INSTALLED, lambda: [chosen])
        yield chosen


def pytest_configure():
    """In the background or under nohup these signals are ignored, and every pmp would inherit that."""
    for number, handler in (signal.SIGINT, signal.default_int_handler), (signal.SIGHUP, signal.SIG_DFL):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, handler)


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("PMP_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not (folder / "index.tsv").exists():
        pytest.skip("no corpus: set PMP_CORPUS to its folder")
    return folder


@pytest.fixture(scope="session")
def instances():
    return ROOT / "instances"


@pytest.fixture(params=LIBRARIES)
def library(request, monkeypatch):
    """Each CDCL library in turn, as if it alone were installed."""
    if not find_spec(request.param):
        pytest.skip(f"{request.param} is not installed")
    monkeypatch.setattr(INSTALLED, lambda: [request.param])
    return request.param


@pytest.fixture
def retune(monkeypatch):
    """Changes some of a module's tuning values for this test."""
    return lambda module, **changes: monkeypatch.setattr(module, "TUNING", retuned(module.TUNING, **changes))


@pytest.fixture
def hosts(monkeypatch):
    """The process numbers of the children that are started for CDCL libraries."""
    started, spawn = [], os.posix_spawn
    monkeypatch.setattr(os, "posix_spawn", lambda *a, **k: started.append(spawn(*a, **k)) or started[-1])
    return started
