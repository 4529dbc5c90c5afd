"""Perturbed message passing as `auto` runs it."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from pmp_cli import limits
from pmp_cli.engines.interface import Shrinkable, Stream
from pmp_cli.methods.annealing import REINFORCED, SAMPLED
from pmp_cli.methods.decision.finishing import finish
from pmp_cli.methods.decision.problem import Decision
from pmp_cli.methods.lengths import Outcome, next_length
from pmp_cli.methods.perturbed import ATTEMPT_WORK, Perturbed, messages_for
from pmp_cli.methods.portfolio.subsolver import Report, Steps, Subsolver
from pmp_cli.methods.portfolio.weights import Trend
from pmp_cli.methods.run import Run
from pmp_cli.model.problems import Coloring
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random families of docs/benchmarks.md."""

    second_weight: float = 1 / 8  # Of the kind of message that does not lead.
    encoded_weight: float = 1 / 8  # Short loops mislead it on clauses that encode something else.
    cheap_sweep: float = 1e6  # On a structured problem, its gains count for less where a sweep costs more.
    stall: float = 0.75  # An attempt has stalled if it leaves this part of the fewest violations so far.
    # A stall with more violated is no near miss, so fixing ends, and the stream gives way to the engine.
    astray: int = 16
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
        floor = 0 if decision.encoded or decision.backend.structured else decision.smallness / 2
        self.trend = Trend(floor, trust, momentum=first)

    def steps(self) -> Steps:
        for report in attempts(self, self.decision, self.survey):
            yield report and self.decision.translate(report)


def attempts(subsolver: Subsolver, decision: Decision, survey: bool) -> Steps:
    """The last step is a solution."""
    run, backend = subsolver.run, decision.backend
    reinforced = survey == decision.survey and decision.smallness < 1 and run.schedule.anneal != "linear"
    finisher = backend.finisher()
    finishes = finisher.name not in run.options.without
    stream = backend.stream(run.threads) if reinforced and survey and finishes else None
    build = partial(_method, decision, run, survey, reinforced)
    sweeps, last = float(run.schedule.iterations), None
    if reinforced and finishes and decision.costs[survey] >= TUNING.piloted_sweep:
        from pmp_cli.methods.decision.pilot import with_pilot

        method, sweeps, last = with_pilot(partial(build, stream), decision, run, stream)
    else:
        method = build(stream)
    fewest = last.violated if last else math.inf
    cost = method.engine.cost  # Of a sweep of the whole problem.
    while True:
        subsolver.unfinished = True
        if (yield from method.attempt(round(sweeps))):
            yield Report(method.name, method.engine.sample())
            return
        run.work += ATTEMPT_WORK
        if finishes:
            finisher.start(method.engine.sample(), run.next_seed())
            work = round(sweeps) * cost * method.settings.finisher_share
            if (violated := (yield from finish(finisher, run, work))) == 0:
                yield Report(f"{method.name}+{finisher.name}", finisher.best())
                return
        else:
            run.note(violated := method.violated())
        subsolver.unfinished = False
        subsolver.trend = subsolver.trend and subsolver.trend.after(violated, run.work)
        repeats = last.repeats + 1 if reinforced and violated >= fewest and last else 0
        astray, fewest = violated > max(TUNING.stall * fewest, TUNING.astray), min(fewest, violated)
        overfixed = astray and method.retreat()
        if stream and astray and not overfixed:  # The engine tries the same T.
            stream = last = None
            del method
            method = build(None)
        elif not (stream and overfixed):  # Else the stream does, without fixing.
            earlier, last = last, Outcome(sweeps, violated, repeats)
            mendable = stream.mendable if stream else 0
            sweeps = next_length(run.schedule, earlier, last, mendable, backend.mends_tail)
        yield None


def _method(
    decision: Decision, run: Run, survey: bool, reinforced: bool, stream: Stream | None
) -> Perturbed[Any]:
    engine = stream or decision.backend.engine(messages_for(run, survey, squared=True, reinforced=reinforced))
    if not stream and not (reinforced and isinstance(engine, Shrinkable) and engine.shrinks):
        return Perturbed(engine, run, survey, REINFORCED if reinforced else SAMPLED)
    from pmp_cli.methods import fixing

    assert isinstance(engine, Shrinkable)
    by_variables = fixing.BY_VERTICES if isinstance(decision.problem, Coloring) else fixing.BY_VARIABLES
    return fixing.FixingAttempts(engine, run, survey, fixing.BY_CLAUSES if stream else by_variables)


def subsolvers(decision: Decision) -> list[Subsolver]:
    return [MessagePassing(decision, decision.survey), MessagePassing(decision, not decision.survey)]
