"""Threads that help a kernel with its sweeps.

- Up to 8 threads share a sweep of the stream.
- Other formulas are shared from a million literals, and graphs from 500,000 edges. The threads update groups
  of variables that have no constraint in common. That loses where cores exchange data slowly, so `pmp` times
  a few sweeps on one thread now and then, and keeps the faster way.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from pmp_cli.process.sharing import Helpers, using_threads
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """More trials follow a change of load sooner, and spend more calls on the slower way."""

    trial: int = 2  # Calls in which the other way is tried. The first pays for moving data between caches.
    least_calm: int = 8  # Calls between trials, which double while the same way wins.
    most_calm: int = 128
    clear_loss: float = 1.5  # A trial that is this many times as slow ends at once, and the calm is longest.


TUNING = Tuning()


class Team(Protocol):
    """A kernel on `team.pxi`."""

    def enlist(self, members: int) -> None: ...
    def assist(self, member: int) -> None: ...


@contextmanager
def thread_pool(kernel: Team, threads: int) -> Iterator[None]:
    """Within this, the sweeps that the caller runs are shared among so many threads, its own included."""
    if threads == 1:
        yield
        return
    helpers = Helpers(kernel.assist, threads - 1)
    with using_threads(threads):
        try:
            kernel.enlist(threads)
            helpers.start()
            yield
        finally:
            kernel.enlist(1)
            helpers.dismiss()


class ThreadTuner:
    """All the threads or one, whichever has been faster.

    Threads that write to one table lose where cores are slow to exchange cache lines, and only a clock can
    tell. Their number changes no result, so a seed still repeats.
    """

    def __init__(self, threads: int) -> None:
        self.threads, self._other = threads, 1
        self._recent: deque[float] = deque(maxlen=TUNING.trial)
        self._calm = self._left = TUNING.least_calm
        self._to_beat: float | None = None  # During a trial.

    def note(self, seconds_a_unit: float) -> None:
        """Take in the time for a unit of work in a call with `threads`, and set them for the next."""
        self._recent.append(seconds_a_unit)
        self._left -= 1
        hopeless = self._to_beat is not None and seconds_a_unit > TUNING.clear_loss * self._to_beat
        if self._left and not hopeless:
            return
        if self._to_beat is None:
            self._to_beat, self._left = min(self._recent), TUNING.trial
            self.threads, self._other = self._other, self.threads
            return
        if not hopeless and min(self._recent) < self._to_beat:
            self._calm = TUNING.least_calm
        else:
            self._calm = TUNING.most_calm if hopeless else min(2 * self._calm, TUNING.most_calm)
            self.threads, self._other = self._other, self.threads
        self._to_beat, self._left = None, self._calm
