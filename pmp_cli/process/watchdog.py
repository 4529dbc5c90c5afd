"""Make deadlines hold in code that reaches no checkpoint, such as a read from a silent pipe.

A timer interrupts the main thread. In other threads, where Python delivers no signals, all of this does
nothing and checkpoints alone apply. So it is where code outside Python handles the signal.
"""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable
from threading import current_thread, main_thread
from types import FrameType

from pmp_cli.process.ticker import TICK, start_ticks
from pmp_cli.stopping import Stopped, checkpoint

TICK_SECONDS = 0.1

_active: list[Watchdog] = []
os.register_at_fork(after_in_child=_active.clear)


class Watchdog:
    """Raise `Stopped` in the enclosed code once `check` has been raising it for `grace` seconds.

    Only the innermost watchdog bites, so one with an infinite grace shields a stretch of code. The `on_tick`
    of every enclosing one is called at each tick.
    """

    def __init__(
        self, grace: float, check: Callable[[], None] = checkpoint, on_tick: Callable[[], None] | None = None
    ) -> None:
        self.grace = grace
        self.check = check
        self.on_tick = on_tick
        self.due_since: float | None = None

    def __enter__(self) -> None:
        if current_thread() is main_thread() and signal.getsignal(TICK) is not None:
            if not _active:
                self.previous_handler = signal.signal(TICK, _tick)
                self.stop_ticks = start_ticks(TICK_SECONDS)
            _active.append(self)

    def __exit__(self, *exception: object) -> None:
        if self in _active:
            _active.remove(self)
            if not _active:
                self.stop_ticks()
                signal.signal(TICK, self.previous_handler)

    def bite_if_overdue(self) -> None:
        try:
            self.check()
        except Stopped:
            now = time.monotonic()
            self.due_since = self.due_since or now
            if now - self.due_since >= self.grace:
                self.due_since = None  # Whoever catches this gets a new grace to wind up in.
                raise


def stop_is_due() -> bool:
    """Whether `checkpoint` would raise."""
    try:
        checkpoint()
    except Stopped:
        return True
    return False


def _tick(number: int, frame: FrameType | None) -> None:
    if _active and _interruptible(frame):
        for watchdog in _active:
            if watchdog.on_tick:
                watchdog.on_tick()
        _active[-1].bite_if_overdue()


def _interruptible(frame: FrameType | None) -> bool:
    """Not in this module, nor in an import: an extension that is cut short cannot be loaded again."""
    while frame is not None:
        if frame.f_globals.get("__name__") in (__name__, "importlib._bootstrap", "_frozen_importlib"):
            return False
        frame = frame.f_back
    return True
