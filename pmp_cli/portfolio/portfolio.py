"""Weighted fair queueing of subsolvers, on a clock of counted work.

Each task has a debt of work, which it pays off at its share of a core, and the next event belongs to the task
that is first out of debt. With one job it then takes a turn, and owes what it spent. With several, it owes
the turn from its start, runs it in a thread on a snapshot of the incumbent, and hands in the result once that
is paid. So the order of events never depends on how fast a thread was, and a seed repeats.

A favorite that runs on a GPU has that to itself, as one more core, and the jobs go to the others meanwhile.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Sequence

from pmp_cli.errors import LibraryLost
from pmp_cli.portfolio import patience as giving_up
from pmp_cli.portfolio import weights
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.portfolio.task import Task
from pmp_cli.stopping import Stopped, checkpoint
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Short turns share results sooner, and long ones lose less to Python and to threads that wait."""

    round_share: float = 1 / 8  # A round of turns lasts this part of the work since the last better solution,
    least_round: float = 1e6  # from this
    least_parallel_round: float = 10e6  # or this with several jobs,
    most_round: float = 100e6  # up to this.
    least_turn: float = 200e3
    least_copy: float = 0.25  # Of a core. With less, a further copy is not worth its memory.
    own_core: float = 1 / 2  # With more of a core than this, one of several jobs starts without saving up.
    # Beside a GPU, a core is given this part of what it could do. Work is only an estimate of time, and the
    # card would have to wait for a core that is slower than counted.
    beside_gpu: float = 1 / 2


TUNING = Tuning()
POLL_SECONDS = 0.03


class Portfolio:
    def __init__(self, subsolvers: Sequence[Subsolver], best: Incumbent, context: Context) -> None:
        self.subsolvers, self.best, self.context = subsolvers, best, context
        self.monitor, self.schedule, self.jobs = context.monitor, context.schedule, context.jobs
        self.copies: list[list[Task]] = [[] for _ in subsolvers]
        self.clock = self.improved_at = 0.0
        self._merits = weights.Merit(1), weights.Merit(weights.TUNING.bound_merit)  # For costs, and bounds.
        self._gaps: list[tuple[float, int]] = []  # Between cost and bound, with the clock at each change.
        self._cores, self._gpu = threading.Semaphore(self.jobs), threading.Semaphore(1)
        self._on_gpu: Task | None = None  # The favorite, while it is there.
        self._over, self._done = threading.Event(), threading.Event()
        for number in range(len(subsolvers)):
            self._add_copy(number)

    def solve(self, patience: Patience | None = None, until: Callable[[], bool] = bool) -> bool:
        """Search until the incumbent is settled, `until` holds, or `patience` runs out.

        Without `patience`, the subsolvers go on until they end. Return whether `until` ended it.
        """
        self.monitor.searching_since = self.monitor.searching_since or time.perf_counter()
        self._until, self._counts_attempts, stopped = until, patience is not None, False
        try:
            if patience is None:
                self._advance(lambda: True)
            else:
                self._persevere(patience)
            return until()
        except (Stopped, MemoryError):
            stopped = True
            raise
        finally:
            self._wind_up(stopped)

    @property
    def tasks(self) -> list[Task]:
        return [task for copies in self.copies for task in copies]

    @property
    def total_weight(self) -> float:
        """As shape has it. Those that have a trend count as 1 together."""
        tasks = self.tasks
        return sum(task.weight for task in tasks if not task.trend) + any(task.trend for task in tasks)

    def _persevere(self, patience: Patience) -> None:
        """The steps of `portfolio/patience.py`."""
        while self._follow_schedule(patience.sweep_work):
            values = self.best.values
            if self.schedule.persists:
                self._advance_to(patience.least_work)
                while self._makes_headway() and self._advance_to(2 * self.clock):
                    pass
            if self.best.values is values:
                end = self.clock * (1 + giving_up.TUNING.grace)
                self._advance(lambda: self.clock < end, finishing=True)  # noqa: B023
                return

    def _follow_schedule(self, sweep_work: float) -> bool:
        """Return whether the search could go on after it. A lost library may cut it short."""
        attempts = self.schedule.each_attempt()
        while (attempt := next(attempts, None)) and attempt.number <= (self.schedule.attempts or math.inf):
            self.monitor.attempts += 1
            end, values = self.clock + attempt.sweeps * sweep_work, self.best.values
            if not self._advance(lambda: self.clock < end and self.best.values is values):  # noqa: B023
                return False
            if self.best.values is not values:
                attempts = self.schedule.each_attempt()
        return True

    def _makes_headway(self) -> bool:
        rule = giving_up.TUNING
        if any(task.trend and task.trend.gained and task.rate > rule.favorite for task in self.tasks):
            return True
        earlier = [gap for clock, gap in self._gaps if clock <= self.clock / 2]
        return bool(earlier) and self._gaps[-1][1] <= rule.headway * earlier[-1]

    def _advance_to(self, end: float) -> bool:
        return self._advance(lambda: self.clock < end)

    def _advance(self, lasting: Callable[[], bool], finishing: bool = False) -> bool:
        """Take the next events for as long as `lasting` holds. Return whether the search could go on."""
        while not (self.best.settled or self._until()):
            checkpoint()
            if not lasting():
                return True
            self._set_rates(finishing)
            if not (active := [task for task in self.tasks if task.rate]):
                break
            task = min(active, key=lambda task: task.debt / task.rate)
            wait = task.debt / task.rate
            self.clock += wait
            for other in active:
                other.debt = max(0, other.debt - wait * other.rate)
            if task.thread:
                self._end_turn(self._wait_for(task))
            elif lasting():
                self._begin_turn(task)
        return False

    def _set_rates(self, finishing: bool) -> None:
        """Weights follow the incumbent and merit fades with the clock, so any event may move them all."""
        for task in (task for task in self.tasks if not task.thread):
            dropped = finishing and not (task.subsolver.unfinished and task.rate > giving_up.TUNING.favorite)
            task.weight = 0 if task.ended or dropped else task.subsolver.weight
            task.trend = task.subsolver.trend
        claims = weights.shares(
            [max(task.weight for task in copies) for copies in self.copies],
            [weights.nearest(task.trend for task in copies) for copies in self.copies],
            *(merit.shares(self.clock) for merit in self._merits),
        )
        favorite = self.copies[claims.index(max(claims))][0] if claims else None
        self._on_gpu = favorite if favorite and favorite.on_gpu and favorite.weight else None
        jobs: float = self.jobs
        if self._on_gpu:
            claims[self._on_gpu.number], jobs = 0, TUNING.beside_gpu * jobs
        most = [1 if finishing else subsolver.copies for subsolver in self.subsolvers]
        cores = weights.cores_for(claims, most, jobs)
        if self.jobs > 1:  # One that is saving up uses no core meanwhile.
            using = [0 if self.copies[i][0].saving else claim for i, claim in enumerate(claims)]
            cores = list(map(max, cores, weights.cores_for(using, most, jobs)))
        if self._on_gpu:
            cores[self._on_gpu.number] = 1
        for number, own in enumerate(cores):
            self._spread(number, own)

    def _spread(self, number: int, cores: float) -> None:
        """Give a whole core to one copy of a subsolver after another."""
        while cores >= len(self.copies[number]) + TUNING.least_copy:
            self._add_copy(number)
        for task in self.copies[number]:
            task.rate = min(1, cores) if task.weight else 0
            cores -= task.rate
            if task.thread and not task.rate:
                task.rate = TUNING.least_copy
            if self.jobs > 1 and task.rate > TUNING.own_core and not task.started:
                task.debt = 0

    def _add_copy(self, number: int) -> None:
        copies = self.copies[number]
        task = Task(number, self.subsolvers[number], Run(self.context, len(copies)), self.best)
        task.weight = task.subsolver.weight
        copies.append(task)

    def _begin_turn(self, task: Task) -> None:
        parallel = self.jobs > 1 or self._on_gpu is not None
        least = TUNING.least_parallel_round if parallel else TUNING.least_round
        length = min(max(least, TUNING.round_share * (self.clock - self.improved_at)), TUNING.most_round)
        task.begin_turn(work := max(TUNING.least_turn, task.subsolver.least_turn, task.rate * length))
        if self._counts_attempts:
            task.run.attempts = self.monitor.attempts
        if parallel:
            task.debt = task.paid = task.paid + work
            task.start_thread(self._gpu if task is self._on_gpu else self._cores, self._over, self._done)
        else:
            self._end_turn(task)

    def _wait_for(self, task: Task) -> Task:
        """Return the turn that is due, once it is over. One that has refuted the problem is due at once."""
        while not task.returned:
            began = time.perf_counter()
            self._done.wait(POLL_SECONDS)
            self.monitor.turn_seconds += time.perf_counter() - began
            self._done.clear()
            self.monitor.flush()
            checkpoint()
            task = next((one for one in self.tasks if one.thread and one.subsolver.best.refutation), task)
        self.monitor.flush()
        return task

    def _end_turn(self, task: Task) -> None:
        """Take the turn here, unless a thread has, and credit the task with what has changed."""
        best, cost, bound = self.best, self.best.cost, self.best.bound
        try:
            if not task.thread:
                task.advance()
        finally:
            task.end_turn(best)
        if task.failure:
            raise task.failure
        if best.cost != cost:
            self.improved_at = self.clock
        if (best.cost, best.bound) != (cost, bound) and best.cost is not None and best.bound is not None:
            self._gaps.append((self.clock, abs(best.cost - best.bound)))
        for merit, old, new in zip(self._merits, (cost, bound), (best.cost, best.bound), strict=True):
            if cost is not None and old is not None and new is not None and new != old:
                merit.earn(task.number, abs(new - old) / (abs(cost - (bound or 0)) + 1), self.clock)
        if task.loss:
            self._go_on_without(task.number, task.loss)

    def _go_on_without(self, number: int, loss: LibraryLost) -> None:
        self.subsolvers[number].copies = len(self.copies[number])
        left = [one.subsolver for one in self.tasks if not one.ended and (one.thread or one.subsolver.weight)]
        if not left:
            raise loss
        self.monitor.warn(f"{loss}; the other searches went on")
        if not any(subsolver.proves for subsolver in left):  # Only the schedule can end it now.
            self.schedule = self.schedule.finite(self.context.options)

    def _wind_up(self, stopped: bool) -> None:
        """End every task. Turns that were not due count only if time has run out, which no seed repeats."""
        self._over.set()
        for task in self.tasks:
            if task.thread:
                task.thread.join()
            task.steps.close()
            if task.thread and stopped:
                task.end_turn(self.best)
