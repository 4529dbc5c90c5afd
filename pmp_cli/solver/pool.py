"""The child processes that `Solver`s share: one for each call that is under way at the same time.

A program may then make thousands of solvers, and pays neither a start nor descriptors for each.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from pmp_cli.cdcl.process import HostProcess

_locks: dict[HostProcess, Lock] = {}


def _take(process: HostProcess) -> Lock | None:
    lock = _locks.get(process)
    if not process.alive:
        _locks.pop(process, None)
    elif lock is not None and lock.acquire(blocking=False):
        return lock
    return None


@contextmanager
def leased(preferred: HostProcess | None) -> Iterator[HostProcess]:
    """A process that no other thread is calling: the preferred one if it can be had."""
    for process in [preferred, *_locks]:
        if process is not None and (lock := _take(process)):
            break
    else:
        process, lock = HostProcess(), Lock()
        lock.acquire()
        _locks[process] = lock
    try:
        yield process
    finally:
        lock.release()


def flush(process: HostProcess) -> None:
    """Have it act on what was posted now, if it is idle."""
    if lock := _take(process):
        try:
            process.flush()
        finally:
            lock.release()
