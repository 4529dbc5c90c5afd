"""The GPU, through CuPy: opening it, arrays in its memory, and kernels. Any failure raises `GpuLost`.

All work goes to the default stream, so it runs in the order in which any threads have queued it.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pmp_cli.errors import GpuLost
from pmp_cli.process.sharing import in_background
from pmp_cli.stopping import Stopped

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

DeviceArray: TypeAlias = Any
Launch: TypeAlias = Callable[[], None]

OPTIONS = ("--use_fast_math",)
THREADS = 256  # Of a block.
MOST_BLOCKS = 4096  # A few for each that a large card holds at once. Past that, a thread takes several items.


def installed() -> bool:
    return find_spec("cupy") is not None


def _open() -> Any:
    import cupy

    with cupy.cuda.using_allocator(None):
        cupy.zeros(1, np.uint8)
    return cupy


@cache
def open_soon() -> Callable[[], Any]:
    """Import CuPy and open the first visible card, in another thread. That takes about half a second."""
    return in_background(_open)


# A child cannot use the card that its parent opened.
os.register_at_fork(after_in_child=open_soon.cache_clear)


def require() -> Any:
    """Wait until the card is open, and return CuPy."""
    if not installed():
        raise GpuLost("CuPy is not installed; install pmp with its extra gpu, as in: pip install '.[gpu]'")
    with _failing_as("no GPU answers ({}); install an NVIDIA card and its driver"):
        return open_soon()()


@contextmanager
def _failing_as(message: str) -> Iterator[None]:
    try:
        yield
    except Stopped:
        raise
    except Exception as failure:  # CuPy's errors have no common base.
        cause = str(failure).strip().partition("\n")[0] or type(failure).__name__
        raise GpuLost(message.format(cause)) from None


@contextmanager
def _using_card() -> Iterator[Any]:
    """CuPy's pool is bypassed, so that an array's memory is free for other processes once it is dropped."""
    cupy = require()
    with _failing_as("the GPU failed ({})"), cupy.cuda.using_allocator(None):
        yield cupy


def upload(array: NDArray[Any]) -> DeviceArray:
    with _using_card() as cupy:
        return cupy.asarray(np.ascontiguousarray(array))


def zeros(size: int, kind: DTypeLike) -> DeviceArray:
    with _using_card() as cupy:
        return cupy.zeros(size, kind)


def overwrite(target: DeviceArray, array: NDArray[Any]) -> None:
    with _using_card():
        target.set(array)


def clear(*arrays: DeviceArray) -> None:
    with _using_card():
        for array in arrays:
            array.fill(0)


def download(array: DeviceArray) -> NDArray[Any]:
    """Wait for the queued launches first, asleep, since a copy would keep a core spinning."""
    with _using_card() as cupy:
        finished = cupy.cuda.Event(block=True, disable_timing=True)
        finished.record()
        finished.synchronize()
        copied: NDArray[Any] = array.get()
        return copied


def queue(launches: Iterable[Launch]) -> None:
    with _using_card():
        for launch in launches:
            launch()


def source_of(names: Iterable[str], constants: Mapping[str, int]) -> str:
    """One text without includes, since CuPy's cache would not notice a change to an included file."""
    from importlib.resources import files

    kernels = files("pmp_cli.kernels")
    paths = [kernels / "shared" / "pacing.h", *(kernels / "gpu" / f"{name}.cu" for name in names)]
    defined = [f"#define {name} {int(value)}" for name, value in {"THREADS": THREADS, **constants}.items()]
    return "\n".join([*defined, *(path.read_text("utf-8") for path in paths)])


class Kernels:
    """These files of `kernels/gpu`, compiled for these constants. CuPy keeps the result on disk."""

    def __init__(self, files: Iterable[str], constants: Mapping[str, int]) -> None:
        with _using_card() as cupy:
            self._module = cupy.RawModule(code=source_of(files, constants), options=OPTIONS)

    def launch(self, name: str, items: int, *arguments: DeviceArray | int) -> Launch:
        """A call of a kernel, with about a thread for each item, which can be queued any number of times."""
        with _using_card():
            kernel = self._module.get_function(name)
        blocks = min(max(1, -(-items // THREADS)), MOST_BLOCKS)
        typed = tuple(np.int32(given) if isinstance(given, int) else given for given in arguments)
        return partial(kernel, (blocks,), (THREADS,), typed)
