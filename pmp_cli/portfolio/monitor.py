"""What a search shows of itself: progress, warnings, traces and statistics."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable

from pmp_cli.errors import GpuLost
from pmp_cli.result import Effort, Progress, Trace


class Monitor:
    """Only `show` and `traces` are for other threads than the one that made it."""

    def __init__(
        self,
        progress: Callable[[Progress], object] | None = None,
        trace: bool = False,
        warned: Callable[[str], object] | None = None,
    ) -> None:
        self.progress, self._warned = progress, warned
        self.traces: list[list[Trace]] | None = [] if trace else None  # The slices of each perturbed attempt.
        self.attempts = self.iterations = self.last_iterations = 0
        self.fewest: int | None = None  # Violated constraints.
        self.colors: int | None = None
        self.cost: float | None = None
        self.bound: float | None = None
        self.warnings: list[str] = []
        self.efforts: dict[str, Effort] = {}  # By subsolver. `share` holds the work itself here.
        self.structure: str | None = None  # What presolve has recovered.
        self.searching_since: float | None = None  # By `time.perf_counter`.
        self.device = "cpu"  # "gpu" once one has passed messages, and for as long as it works.
        self.gpu_lost = False
        self.turn_seconds = 0.0  # For which the search has run a turn, or waited for one.
        self._thread, self._unshown = threading.get_ident(), deque[Progress]()

    def show(self, progress: Progress) -> None:
        self._unshown.append(progress)
        if threading.get_ident() == self._thread:
            self.flush()

    def flush(self) -> None:
        while self.progress and self._unshown:
            self.progress(self._unshown.popleft())

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            if self._warned:
                self._warned(text)

    def lose_gpu(self, loss: GpuLost) -> None:
        if not self.gpu_lost:
            self.warn(f"{loss}; the CPU went on")
        self.device, self.gpu_lost = "cpu", True

    def book(self, name: str, *turn: float) -> None:
        """Add a turn's work, seconds, solutions and bounds."""
        before = self.efforts.get(name, Effort(name))[1:]
        self.efforts[name] = Effort._make([name, *(a + b for a, b in zip(before, turn, strict=True))])
