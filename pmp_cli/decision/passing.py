"""Perturbed message passing as `auto` runs it."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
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
    """Chosen on the random families of docs/benchmarks.md."""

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
        self.prior = TUNING.encoded_weight if decision.encoded else 1
        self.prior *= 1 if leads else TUNING.second_weight
        unsuited = survey and not leads and not decision.context.options.only
        if cost == math.inf or unsuited or (survey and cost > limits.SURVEY_COST.value):
            self.prior = 0
        self.setup, trust = (0, 1.0) if leads else (decision.rival_setup, TUNING.second_weight)
        trust *= decision.trust
        first = float(leads)  # It starts slowly, so the lead has momentum before it has gained.
        if decision.backend.structured:
            self.setup = decision.context.schedule.iterations * cost
            trust *= min(1, TUNING.cheap_sweep / cost)
            first *= trust
        floor = 0 if decision.encoded or decision.backend.structured else decision.size_factor / 2
        self.trend = Trend(floor, trust, momentum=first)

    def steps(self) -> Steps:
        for report in Attempts(self, self.decision, self.survey).steps():
            yield report and self.decision.translate(report)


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
        run, subsolver = self.run, self.subsolver
        if (method := self._start(candidate)) is None:
            return None
        cost = method.engine.cost  # Of a sweep of the whole problem.
        sweeps = gained_at = self.sweeps or devices.first_sweeps(run)
        while True:
            subsolver.unfinished = True
            if (yield from method.attempt(round(sweeps))):
                return Report(method.name, method.engine.sample())
            if (violated := (yield from self._finish(method, round(sweeps) * cost))) == 0:
                return Report(f"{method.name}+{self.finisher.name}", self.finisher.best())
            subsolver.unfinished = False
            if subsolver.trend is not None:
                subsolver.trend = subsolver.trend.after(violated, run.work)

            stalled = violated > max(TUNING.stall * self.fewest, TUNING.near_miss)
            set_no_record = self.messages.reinforced and violated >= self.fewest
            self.fewest = min(self.fewest, violated)
            gained_at = gained_at if stalled else sweeps
            blames_fixing = stalled and method.retreat()
            if stalled and candidate.order is Order.CLAUSES:
                if blames_fixing:  # The same T again, without it.
                    yield None
                    continue
                if not candidate.on_gpu or sweeps >= TUNING.gpu_patience * gained_at:
                    # The next engine tries the same T, unless that was chosen for the speed of a GPU.
                    self.sweeps, self.last = None if candidate.on_gpu else sweeps, None
                    self.fewest = math.inf if candidate.on_gpu else self.fewest
                    yield None
                    return None
            repeats = self.last.repeats + 1 if self.last and set_no_record else 0
            earlier, self.last = self.last, Outcome(sweeps, violated, repeats)
            mends_tail = self.decision.backend.mends_tail
            sweeps = next_length(run.schedule, earlier, self.last, candidate.finishable, mends_tail)
            yield None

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
