"""Weighted fair queueing of subsolvers, on a clock of counted work.

Each task has a debt of work, which it pays off at its share of a core, and the next event belongs to the task
that is first out of debt. With one job it then takes a turn, and owes what it spent. With several, it owes
the turn from its start, runs it in a thread on a snapshot of the incumbent, and hands in the result once that
is paid. So the order of events never depends on how fast a thread was, and a seed repeats.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Sequence

from pmp_cli.methods.context import Context
from pmp_cli.methods.portfolio import weights
from pmp_cli.methods.portfolio.incumbent import Incumbent
from pmp_cli.methods.portfolio.subsolver import Subsolver
from pmp_cli.methods.portfolio.task import Task
from pmp_cli.methods.run import Run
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
    grace: float = 4  # A favorite's attempt may draw a schedule out by up to this many times its work.


TUNING = Tuning()
POLL_SECONDS = 0.03


class Portfolio:
    def __init__(self, subsolvers: Sequence[Subsolver], best: Incumbent, context: Context) -> None:
        self.subsolvers, self.best, self.context = subsolvers, best, context
        self.monitor, self.schedule, self.jobs = context.monitor, context.schedule, context.jobs
        self.tasks: list[list[Task]] = [[] for _ in subsolvers]  # The copies of each.
        self.clock = self.improved_at = 0.0
        self._cost_merit, self._bound_merit = weights.Merit(1), weights.Merit(weights.TUNING.bound_merit)
        self._cores, self._over, self._done = (
            threading.Semaphore(self.jobs),
            threading.Event(),
            threading.Event(),
        )
        self._counts_attempts = False
        for number in range(len(subsolvers)):
            self._add_copy(number)

    def solve(
        self, sweep_work: float | None = None, least_work: float = 0, until: Callable[[], bool] = bool
    ) -> bool:
        """Search until the incumbent is settled, `until` holds, or a whole schedule is in vain.

        An attempt of the schedule lasts for `sweep_work` a sweep, and the default schedule for `least_work`
        at least. Without `sweep_work`, the subsolvers go on until they end. Return whether `until` ended it.
        """
        self.monitor.searching_since = self.monitor.searching_since or time.perf_counter()
        self._until, self._counts_attempts, stopped = until, sweep_work is not None, False
        try:
            if sweep_work is None:
                self._advance(lambda: True)
            else:
                self._follow_schedule(sweep_work, least_work)
            return until()
        except (Stopped, MemoryError):
            stopped = True
            raise
        finally:
            self._wind_up(stopped)

    @property
    def total_weight(self) -> float:
        """As shape has it. Those that have a trend count as 1 together."""
        first = [copies[0] for copies in self.tasks]
        return sum(task.weight for task in first if not task.trend) + any(task.trend for task in first)

    def _follow_schedule(self, sweep_work: float, least_work: float) -> None:
        values, number, sweeps = self.best.values, 0, float(self.schedule.iterations)
        while self.schedule.attempts is None or number < self.schedule.attempts:
            self.monitor.attempts += 1
            end = self.clock + round(sweeps) * sweep_work
            if not self._advance(lambda: self.clock < end and self.best.values is values):  # noqa: B023
                return
            number, sweeps = number + 1, self.schedule.lengthened(sweeps)
            if self.best.values is not values:
                values, number, sweeps = self.best.values, 0, self.schedule.iterations
        if self._advance(lambda: self.clock < least_work * self.schedule.persists):
            end = self.clock * (1 + TUNING.grace)
            self._advance(lambda: self.clock < end, finishing=True)

    def _advance(self, lasting: Callable[[], bool], finishing: bool = False) -> bool:
        """Take the next events for as long as `lasting` holds. Return whether the search could go on."""
        while not (self.best.settled or self._until()):
            checkpoint()
            if not lasting():
                return True
            if not (active := self._divide(finishing)):
                break
            number, task = min(active, key=lambda pair: pair[1].debt / pair[1].rate)
            wait = task.debt / task.rate
            self.clock += wait
            for _, other in active:
                other.debt = max(0, other.debt - wait * other.rate)
            if task.thread:
                self._collect(number, task)
            elif lasting():
                self._begin_turn(number, task)
        return False

    def _divide(self, finishing: bool) -> list[tuple[int, Task]]:
        """Set the rate of every task, and return those that have one, each with its subsolver's number."""
        for copies in self.tasks:
            for task in (task for task in copies if not task.thread):
                wanted = not task.ended and (
                    not finishing or (task.subsolver.unfinished and task.rate > 1 / 3)
                )
                task.weight, task.trend = task.subsolver.weight if wanted else 0, task.subsolver.trend
        claims = weights.shares(
            [max(task.weight for task in copies) for copies in self.tasks],
            [min((t.trend for t in copies if t.trend), key=_forecast, default=None) for copies in self.tasks],
            *(merit.shares(self.clock) for merit in (self._cost_merit, self._bound_merit)),
        )
        most = [1 if finishing else subsolver.copies for subsolver in self.subsolvers]
        cores = weights.cores_for(claims, most, self.jobs)
        if self.jobs > 1:  # One that is saving up uses no core meanwhile.
            using = [
                0 if copies[0].saving else claim for copies, claim in zip(self.tasks, claims, strict=True)
            ]
            cores = list(map(max, cores, weights.cores_for(using, most, self.jobs)))
        for number, own in enumerate(cores):
            self._spread(number, own)
        return [(number, task) for number, copies in enumerate(self.tasks) for task in copies if task.rate]

    def _spread(self, number: int, cores: float) -> None:
        """Give a whole core to one copy of a subsolver after another."""
        while cores >= len(self.tasks[number]) + TUNING.least_copy:
            self._add_copy(number)
        for task in self.tasks[number]:
            task.rate = min(1, cores) if task.weight else 0
            cores -= task.rate
            if task.thread and not task.rate:
                task.rate = TUNING.least_copy
            if self.jobs > 1 and task.rate > 1 / 2 and task.run.turn_end == math.inf:
                task.debt = 0  # With a core of its own, it need not save up for its first turn.

    def _add_copy(self, number: int) -> None:
        subsolver, copies = self.subsolvers[number], self.tasks[number]
        task = Task(subsolver, Run(self.context, len(copies)), self.best)
        task.owe(0)
        task.weight = task.subsolver.weight
        copies.append(task)

    def _begin_turn(self, number: int, task: Task) -> None:
        run, least = task.run, TUNING.least_round if self.jobs == 1 else TUNING.least_parallel_round
        length = min(max(least, TUNING.round_share * (self.clock - self.improved_at)), TUNING.most_round)
        work = max(TUNING.least_turn, task.subsolver.least_turn, task.rate * length)
        task.began_at, run.turn_end, run.share = run.work, run.work + work, task.rate
        run.attempts = self.monitor.attempts if self._counts_attempts else run.attempts
        task.booked, task.saving = task.saving, 0
        if self.jobs > 1:
            task.debt = task.booked = task.booked + work
            task.start_thread(self._cores, self._over, self._done)
        else:
            before = self.best.cost, self.best.bound
            try:
                task.advance()
            finally:
                self._book(task)
            self._credit(number, task, *before)

    def _collect(self, number: int, task: Task) -> None:
        """Wait for a turn that is due. A refutation leaves nothing to choose, so it is due at once."""
        while not task.returned:
            self._done.wait(POLL_SECONDS)
            self._done.clear()
            self.monitor.flush()
            checkpoint()
            running = (other for copies in self.tasks for other in copies if other.thread)
            task = next((other for other in running if other.subsolver.best.refutation), task)
        self.monitor.flush()
        before = self.best.cost, self.best.bound
        self._merge(task)
        if task.failure:
            raise task.failure
        self._credit(number, task, *before)

    def _merge(self, task: Task) -> None:
        snapshot, task.subsolver.best, task.thread = task.subsolver.best, self.best, None
        self.best.merge(snapshot)
        self._book(task)

    def _book(self, task: Task) -> None:
        spent = task.run.work - task.began_at
        task.owe(spent - task.booked)
        self.monitor.book(task.subsolver.name, task.run, spent, task.seconds, task.solutions, task.bounds)
        task.seconds = task.solutions = task.bounds = 0

    def _credit(self, number: int, task: Task, cost: int | None, bound: int | None) -> None:
        """Note what a turn has changed, given the cost and the bound before it."""
        best = self.best
        self.improved_at = self.improved_at if best.cost == cost else self.clock
        if cost is not None and best.cost is not None:
            gap = abs(cost - (bound or 0)) + 1
            if best.cost != cost:
                self._cost_merit.earn(number, abs(best.cost - cost) / gap, self.clock)
            if bound is not None and best.bound is not None and best.bound != bound:
                self._bound_merit.earn(number, abs(best.bound - bound) / gap, self.clock)
        if task.loss:
            self.subsolvers[number].copies = len(self.tasks[number])
            left = [other.subsolver for _, other in self._divide(False) if not other.ended]
            if not left:
                raise task.loss
            self.monitor.warn(f"{task.loss}; the other searches went on")
            if not any(subsolver.proves for subsolver in left):  # Only the schedule can end it now.
                self.schedule = self.schedule.finite(self.context.options)

    def _wind_up(self, stopped: bool) -> None:
        """End every task. Turns that were not due count only if time has run out, which no seed repeats."""
        self._over.set()
        tasks = [task for copies in self.tasks for task in copies]
        for task in tasks:
            if task.thread:
                task.thread.join()
            task.steps.close()
            if task.thread and stopped:
                self._merge(task)


def _forecast(trend: weights.Trend) -> float:
    return trend.forecast
