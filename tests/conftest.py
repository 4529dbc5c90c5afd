import os
import shutil
import signal
import sys
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

import pytest

from pmp_cli.errors import GpuLost
from pmp_cli.kernels import builds
from tests.tuning import retuned

ROOT = Path(__file__).resolve().parent.parent
LIBRARIES = ["pycryptosat", "pysolvers", "pindakaas"]
INSTALLED = "pmp_cli.cdcl.solver.installed"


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


@pytest.fixture
def short_spans(monkeypatch):
    """Threads share even the shortest loops, however few cores there are."""
    monkeypatch.setattr("pmp_cli.process.sharing.usable_cores", lambda: 16)
    monkeypatch.setattr("pmp_cli.process.sharing.SPAN_STEPS", 1)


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
    """The process numbers of the children that are started for CDCL libraries. None is kept spare."""
    monkeypatch.setattr("pmp_cli.cdcl.pool._locks", {})
    monkeypatch.setattr("pmp_cli.cdcl.pool.SPARE_PROCESSES", 0)
    started, spawn = [], os.posix_spawn
    monkeypatch.setattr(os, "posix_spawn", lambda *a, **k: started.append(spawn(*a, **k)) or started[-1])
    return started


@pytest.fixture
def host_gpu(monkeypatch, pytestconfig):
    """The stand-in for CuPy, in this process and its children. Gives its counts and its live arrays."""
    from pmp_cli.passing.gpu import card

    if not shutil.which("c++"):
        pytest.skip("no C++ compiler to build the GPU's kernels for the host")
    folder = ROOT / "tests" / "host_gpu"
    monkeypatch.setenv("HOST_GPU_CACHE", str(pytestconfig.cache.mkdir("host_gpu")))
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    specification = spec_from_file_location("cupy", folder / "cupy" / "__init__.py")
    specification.loader.exec_module(stand_in := module_from_spec(specification))
    monkeypatch.setitem(sys.modules, "cupy", stand_in)
    monkeypatch.setattr(card, "open_soon", cache(card.open_soon.__wrapped__))
    return stand_in.card


@pytest.fixture(params=["host", "card"])
def gpu(request):
    """The kernels' host build, and then a real card."""
    from pmp_cli.passing.gpu import card

    if request.param == "host":
        request.getfixturevalue("host_gpu")
        return
    try:
        card.require()
    except GpuLost as loss:
        pytest.skip(f"this test needs a GPU: {loss}")


@pytest.fixture(params=[(name, bits) for name in builds.available() for bits in (32, 64)], ids=str)
def precise(request, monkeypatch):
    """Runs a test on every build."""
    monkeypatch.setenv("PMP_KERNELS", request.param[0])
    monkeypatch.setattr("pmp_cli.sat.backend.PRECISE_LITERALS", 0)
    return request.param[1] == 64
