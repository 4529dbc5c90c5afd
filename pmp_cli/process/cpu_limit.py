"""Count the CPU time of children against this process's limit, which the system applies to each alone."""

import os
import resource
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

HAS_CLOCKS = sys.platform == "linux"  # Elsewhere, the time for which a child was awaited stands for its own.


class CpuLimit:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._seconds: dict[int, float] = {}  # Of each child, as last seen.
        self._since: dict[int, float] = {}  # When each child that is at work began.
        self._ended: float = 0.0
        self._next_signal = 0.0

    def add(self, pid: int) -> None:
        self._seconds[pid] = 0.0

    def remove(self, pid: int) -> None:
        """Call this before the child is reaped."""
        seconds = self._used_by(pid)
        self._seconds.pop(pid, None)
        self._ended += seconds

    @contextmanager
    def working(self, pid: int) -> Iterator[None]:
        self._since[pid] = time.monotonic()
        try:
            yield
        finally:
            if not HAS_CLOCKS and pid in self._seconds:
                self._seconds[pid] = self._used_by(pid)
            self._since.pop(pid, None)

    def enforce(self) -> None:
        """Do as the system would for one process: SIGXCPU at the soft limit, and each second after it."""
        limit = resource.getrlimit(resource.RLIMIT_CPU)[0]
        if limit != resource.RLIM_INFINITY:
            used = time.process_time() + self._ended + sum(map(self._used_by, list(self._seconds)))
            if used >= max(limit, self._next_signal):
                self._next_signal = used + 1
                os.kill(os.getpid(), signal.SIGXCPU)

    def _used_by(self, pid: int) -> float:
        if HAS_CLOCKS:
            with suppress(OSError):
                return time.clock_gettime(~pid << 3 | 2)  # The clock that `clock_getcpuclockid` gives.
        now = time.monotonic()
        return self._seconds.get(pid, 0.0) + now - self._since.get(pid, now)


cpu_limit = CpuLimit()
os.register_at_fork(after_in_child=cpu_limit.reset)
