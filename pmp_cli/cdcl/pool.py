"""Child processes that outlast a call: one for each that is under way at the same time.

A program may then make thousands of `Solver`s, or solve thousands of small problems, and pays neither a start
nor descriptors for each.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from pmp_cli.cdcl.process import HostProcess

SPARE_PROCESSES = 2  # Those that a search has started beyond these end with it.
SPARE_SECONDS = 1  # So does one that has worked for longer, since it keeps the memory of what it has learned.

_locks: dict[HostProcess, Lock] = {}


def _take(process: HostProcess) -> Lock | None:
    lock = _locks.get(process)
    if not process.alive:
        _locks.pop(process, None)
    elif lock is not None and lock.acquire(blocking=False):
        return lock
    return None


def take(preferred: HostProcess | None = None) -> HostProcess:
    """A process that no other thread is calling: the preferred one if it can be had."""
    for process in [preferred, *_locks]:
        if process is not None and _take(process):
            break
    else:
        process, lock = HostProcess(), Lock()
        lock.acquire()
        _locks[process] = lock
    process.busy_seconds = 0
    return process


def _release(process: HostProcess) -> None:
    if lock := _locks.get(process):
        lock.release()


def retire(process: HostProcess, solver: int) -> None:
    """Give back a process that was taken for the life of this solver."""
    process.post(solver, "close")
    if process.busy_seconds > SPARE_SECONDS or process in list(_locks)[SPARE_PROCESSES:]:
        process.close()
        _locks.pop(process, None)
    else:
        _release(process)


@contextmanager
def leased(preferred: HostProcess | None) -> Iterator[HostProcess]:
    process = take(preferred)
    try:
        yield process
    finally:
        _release(process)


def end_idle() -> None:
    for process in list(_locks):
        if _take(process):
            process.close()


def flush(process: HostProcess) -> None:
    """Have it act on what was posted now, if it is idle."""
    if lock := _take(process):
        try:
            process.flush()
        finally:
            lock.release()
