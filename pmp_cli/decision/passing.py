"""Perturbed message passing as `auto` runs it."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from enum import Enum, auto
from functools import partial
from typing import Any

from pmp_cli import limits
from pmp_cli.decision.finishing import finish
from pmp_cli.decision.problem import Decision
from pmp_cli.passing import devices
from pmp_cli.passing.annealing import SAMPLED, reinforced_settings
from pmp_cli.passing.lengths import Outcome, next_length
from pmp_cli.passing.perturbed import ATTEMPT_WORK, Perturbed, messages_for
from pmp_cli.portfolio.engines import Candidate, Order, Shrinkable
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.portfolio.weights import Trend
from pmp_cli.process.sharing import in_background
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random families of docs/results."""

    second_weight: float = 1 / 8  # Of the kind of message that does not lead.
    encoded_weight: float = 1 / 8  # Short loops mislead it on clauses that encode something else.
    cheap_sweep: float = 1e6  # On a structured problem, its gains count for less where a sweep costs more.
    stall: float = 0.75  # An attempt has stalled if it leaves this part of the fewest violations so far.
    # A stall with more violated is no near miss, so fixing ends, and a stream gives way to the next engine.
    near_miss: int = 16
    # On a GPU it gives way only once T has grown by this factor without a gain, since the next is far slower.
    gpu_patience: float = 8
    gpu_finisher_sweeps: float = 4  # After an attempt there, the finisher has at least so many of a core's.
    piloted_sweep: float = 4e6  # Where a sweep costs less, a pilot run has too few violations to go by.


TUNING = Tuning()


class MessagePassing(Subsolver):
    """Perturbed attempts of growing length, each followed by a local search with little noise."""

    retires = True

    def __init__(self, decision: Decision, survey: bool) -> None:
        self.decision, self.survey, self.name = decision, survey, "psp" if survey else "pbp"
        cost, leads = decision.costs[survey], survey == decision.survey
        structured = decision.backend.structured

        # SP takes part only where it leads or is asked for, since elsewhere its sweeps cost too much.
        wanted = not survey or leads or bool(decision.context.options.only)
        affordable = cost <= limits.SURVEY_COST.value if survey else cost < math.inf
        self.prior = 1 if wanted and affordable else 0
        if decision.encoded:
            self.prior *= TUNING.encoded_weight

        trust = decision.trust
        if not leads:
            self.prior *= TUNING.second_weight
            trust *= TUNING.second_weight
            self.setup = decision.rival_setup
        if structured:  # It saves up for a whole first attempt, and its gains count for less.
            self.setup = decision.context.schedule.iterations * cost
            trust *= min(1, TUNING.cheap_sweep / cost)

        # It starts slowly, so the lead has momentum before it has gained.
        momentum = (trust if structured else 1) if leads else 0
        floor = 0 if decision.encoded or structured else decision.size_factor / 2
        self.trend = Trend(floor, trust, momentum=momentum)

    def steps(self) -> Steps:
        for report in Attempts(self, self.decision, self.survey).steps():
            yield report and self.decision.translate(report)


class Next(Enum):
    """What follows a failed attempt."""

    LONGER = auto()  # Another with a new T.
    WITHOUT_FIXING = auto()  # The same T again, but no variable is fixed.
    NEXT_ENGINE = auto()


class Attempts:
    """One copy's attempts, on one engine after another.

    The engines come fastest first. A stream is a shortcut that can fail if the problem is not quite random,
    so it gives way to the next when it stalls. A sequential engine stays to the end.
    """

    def __init__(self, subsolver: Subsolver, decision: Decision, survey: bool) -> None:
        self.subsolver, self.decision, self.run = subsolver, decision, subsolver.run
        self.leads = survey == decision.survey
        reinforced = self.leads and decision.size_factor < 1 and self.run.schedule.anneal != "linear"
        self.messages = messages_for(self.run, survey, squared=True, reinforced=reinforced)
        self.finisher = decision.backend.finisher()
        self.finishes = self.finisher.name not in self.run.options.without
        self.await_finisher: Callable[[], None] | None = None  # If another thread prepares it.
        self.sweeps: float | None = None  # The next T.
        self.last: Outcome | None = None  # Of the last attempt on the present engine.
        self.fewest = math.inf  # Violated constraints, after any attempt.
        self.gained_at = 0.0  # The T of the last attempt that did not stall.

    def steps(self) -> Steps:
        """The last step is a solution."""
        decision = self.decision
        favorite = self.leads and not (decision.encoded or decision.backend.structured)
        for candidate in devices.candidates(decision.backend, self.messages, self.run, favorite):
            if candidate.order is Order.CLAUSES and not self.finishes:
                continue
            if solution := (yield from self._attempts_on(candidate)):
                yield solution
                return

    def _attempts_on(self, candidate: Candidate) -> Generator[None, None, Report | None]:
        """Return a solution, or None to give way."""
        subsolver = self.subsolver
        method = self._start(candidate)
        if method is None:
            return None
        cost = method.engine.cost  # Of a sweep of the whole problem.
        sweeps = self.gained_at = self.sweeps or devices.first_sweeps(self.run)
        while True:
            subsolver.unfinished = True
            solved = yield from method.attempt(round(sweeps))
            if solved:
                return Report(method.name, method.engine.sample())
            violated = yield from self._finish(method, round(sweeps) * cost)
            if violated == 0:
                return Report(f"{method.name}+{self.finisher.name}", self.finisher.best())
            subsolver.unfinished = False
            if subsolver.trend is not None:
                subsolver.trend = subsolver.trend.after(violated, self.run.work)

            step = self._judge(candidate, method, sweeps, violated)
            if step is Next.LONGER:
                sweeps = self._lengthen(candidate, sweeps, violated)
            self.fewest = min(self.fewest, violated)
            yield None
            if step is Next.NEXT_ENGINE:
                self._give_way(candidate, sweeps)
                return None

    def _judge(self, candidate: Candidate, method: Perturbed[Any], sweeps: float, violated: int) -> Next:
        """A longer attempt should leave clearly fewer violations. If it does not, a shortcut is to blame.

        There are two shortcuts. Fixing variables is dropped first, and then the stream. A sequential engine
        is the paper's own, so there T simply grows.
        """
        if violated <= max(TUNING.stall * self.fewest, TUNING.near_miss):
            self.gained_at = sweeps
            return Next.LONGER
        was_fixing = method.retreat()
        if candidate.order is not Order.CLAUSES:
            return Next.LONGER
        if was_fixing:
            return Next.WITHOUT_FIXING
        if candidate.on_gpu and sweeps < TUNING.gpu_patience * self.gained_at:
            return Next.LONGER
        return Next.NEXT_ENGINE

    def _lengthen(self, candidate: Candidate, sweeps: float, violated: int) -> float:
        """Record the attempt, and return the next T. `passing/lengths.py` has the rule."""
        earlier, repeats = self.last, 0
        if earlier is not None and self.messages.reinforced and violated >= self.fewest:
            repeats = earlier.repeats + 1
        self.last = Outcome(sweeps, violated, repeats)
        mends_tail = self.decision.backend.mends_tail
        return next_length(self.run.schedule, earlier, self.last, candidate.finishable, mends_tail)

    def _give_way(self, candidate: Candidate, sweeps: float) -> None:
        """The next engine tries the same T, unless that was chosen for the speed of a GPU."""
        self.last = None
        if candidate.on_gpu:
            self.sweeps, self.fewest = None, math.inf
        else:
            self.sweeps = sweeps

    def _start(self, candidate: Candidate) -> Perturbed[Any] | None:
        """Build the method. Meanwhile, idle cores prepare the finisher, and a pilot run finds the first T."""
        run, decision = self.run, self.decision
        core_idles = candidate.on_gpu or (candidate.order is Order.CLAUSES and run.threads > 1)
        if core_idles and self.finishes and not self.await_finisher:
            self.await_finisher = in_background(self.finisher.prepare)
        large = decision.costs[self.messages.survey] >= TUNING.piloted_sweep
        if candidate.on_gpu or self.sweeps or not (large and self.messages.reinforced and self.finishes):
            return self._method(candidate)
        from pmp_cli.decision.pilot import with_pilot

        method, self.sweeps, self.last = with_pilot(
            partial(self._method, candidate), decision, run, candidate
        )
        self.fewest = self.last.violated if self.last else math.inf
        return method

    def _method(self, candidate: Candidate) -> Perturbed[Any] | None:
        run, survey = self.run, self.messages.survey
        if (engine := devices.build(candidate, self.decision.backend, self.messages, run)) is None:
            return None
        if not self.messages.reinforced:
            return Perturbed(engine, run, survey, SAMPLED)
        if not (isinstance(engine, Shrinkable) and engine.shrinks):
            return Perturbed(engine, run, survey, reinforced_settings(candidate))
        from pmp_cli.passing import fixing

        return fixing.FixingAttempts(engine, run, survey, fixing.BY_ORDER[candidate.order])

    def _finish(self, method: Perturbed[Any], attempt_work: float) -> Generator[None, None, int]:
        """Mend the sample of a failed attempt, and return how many constraints stay violated."""
        run = self.run
        run.work += ATTEMPT_WORK
        if not self.finishes:
            run.note(violated := method.violated())
            return violated
        if self.await_finisher:
            self.await_finisher()
        self.finisher.start(method.engine.sample(), run.next_seed())
        work = attempt_work * method.settings.finisher_share
        if run.on_gpu:
            work = max(work, TUNING.gpu_finisher_sweeps * self.decision.costs[self.messages.survey])
        return (yield from finish(self.finisher, run, work))


def subsolvers(decision: Decision) -> list[Subsolver]:
    return [MessagePassing(decision, decision.survey), MessagePassing(decision, not decision.survey)]
