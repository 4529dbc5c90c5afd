"""One running copy of a subsolver: its random stream and its work."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Generator, Iterator

from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.engines import Annealer, LocalSearch
from pmp_cli.portfolio.restarts import Attempt
from pmp_cli.result import Progress

SLICE_WORK = 20_000_000  # Between looks at the clock, the caller and the progress display.


class Run:
    """Only the first `copy` of a subsolver shows progress and is traced."""

    def __init__(self, context: Context, copy: int = 0) -> None:
        self.context, self.copy = context, copy
        self.options, self.method, self.schedule = context.options, context.method, context.schedule
        self.threads, self.traces = context.threads, None if copy else context.monitor.traces
        self.attempts, self.last_iterations = context.monitor.attempts, 0
        self.iterations = 0  # Sweeps that the monitor has yet to book.
        self.fewest: int | None = None  # Violated constraints.
        self.work, self.turn_end = 0.0, math.inf
        self.share = 1.0  # The part of a core that it has at present.
        self.may_use_gpu = not copy and self.options.device != "cpu"  # Copies would only share one card.
        self.on_gpu = False  # Whether its present engine is there.
        number = next(context.numbers)
        self._random = random.Random(f"{self.options.seed}{context.stream}{f'/{number}' if number else ''}")

    def next_seed(self) -> int:
        return self._random.getrandbits(64)

    def each_attempt(self) -> Iterator[Attempt]:
        """For a method that follows the schedule by itself."""
        for attempt in self.schedule.each_attempt():
            self.attempts, self.last_iterations = self.attempts + 1, 0
            yield attempt

    @property
    def allowance(self) -> int:
        """The work to do before the next `yield`."""
        return math.ceil(max(1, min(SLICE_WORK, self.turn_end - self.work)))

    def slice(self, engine: Annealer) -> int:
        """How many sweeps to run before the next `yield`."""
        return math.ceil(self.allowance / max(round(engine.cost), 300))

    def count(self, engine: Annealer, sweeps: int) -> None:
        self.iterations += sweeps
        self.last_iterations += sweeps
        self.work += sweeps * round(engine.cost)

    def hand_in_counts(self) -> None:
        """Add them to the monitor's, between turns."""
        monitor = self.context.monitor
        monitor.attempts = max(monitor.attempts, self.attempts)
        if self.iterations:
            monitor.iterations, monitor.last_iterations = (
                monitor.iterations + self.iterations,
                self.last_iterations,
            )
            self.iterations = 0
            monitor.device = "gpu" if self.on_gpu else monitor.device
        if self.fewest is not None:
            monitor.fewest = self.fewest if monitor.fewest is None else min(monitor.fewest, self.fewest)

    def spend(self, work: float, stage: str) -> None:
        self.work += work
        self.report(stage)

    def note(self, violated: int) -> None:
        self.fewest = violated if self.fewest is None else min(self.fewest, violated)

    def report(
        self,
        stage: str,
        total: int = 0,
        gamma: float | None = None,
        violated: Callable[[], int] | int | None = None,
        finished: bool = False,
    ) -> None:
        if (monitor := self.context.monitor).progress and not self.copy:
            count = violated() if callable(violated) else violated
            state = (self.attempts, self.last_iterations, total, gamma, count, monitor.colors, finished)
            monitor.show(Progress(stage, *state, monitor.cost, monitor.bound))

    def step(self, search: LocalSearch, most: float = math.inf) -> int:
        """Let a started search go on for a slice. Return the fewest violated constraints that it has seen."""
        fewest = search.run(work := int(min(most, self.allowance)))
        self.note(fewest)
        self.work += work
        self.report(search.name, violated=fewest)
        return fewest

    def walk(self, search: LocalSearch, work: float) -> Generator[None, None, int]:
        """The same for this much work, or up to a solution."""
        end = self.work + work
        while (fewest := self.step(search, end - self.work)) and end - self.work >= 1:
            if search.exhausted:
                break
            yield None
        return fewest
