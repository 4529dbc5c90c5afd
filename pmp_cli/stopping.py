"""Deadlines and cancellation, which every long loop polls through `checkpoint`."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Cancel(Protocol):
    """Anything that can ask for a stop, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Stopped(Exception):
    """Time ran out or the caller canceled."""


_rules: ContextVar[tuple[tuple[float | None, Cancel | None], ...]] = ContextVar("rules", default=())


@contextmanager
def stop_when(timeout: float | None = None, cancel: Cancel | None = None) -> Iterator[None]:
    """Make `checkpoint` raise in this thread after `timeout` seconds or once `cancel` is set. Rules nest."""
    deadline = None if timeout is None else time.monotonic() + timeout
    token = _rules.set((*_rules.get(), (deadline, cancel)))
    try:
        yield
    finally:
        _rules.reset(token)


def checkpoint() -> None:
    """Raise `Stopped` if a rule in force says so. Call it every few tens of milliseconds of work."""
    for deadline, cancel in _rules.get():
        if cancel is not None and cancel.is_set():
            raise Stopped("canceled")
        if deadline is not None and time.monotonic() >= deadline:
            raise Stopped("out of time")
