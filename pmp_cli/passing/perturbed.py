"""Perturbed BP and perturbed SP: Algorithm 2 of the paper.

Reinforcement. The paper pulls each variable toward a value drawn at random. On formulas and sparse graphs of
over 1000 variables, `auto` mostly pulls it toward its likeliest value instead, as reinforced SP does. The
variable gets one more incoming message, which forces that value with probability γ. The drawn value keeps a
small weight, so that attempts differ, and because pure reinforcement does badly past the threshold.

The stage is still `psp` or `pbp`, and `--anneal linear` turns reinforcement off. With or without it, `auto`
draws values on clauses and graphs from the squared belief, which adds less noise.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import cycle
from typing import Generic, TypeVar

import numpy as np

from pmp_cli.model.problems import Problem
from pmp_cli.passing.annealing import SAMPLED, AnnealingSettings, Focused, Linear
from pmp_cli.passing.devices import first_engine
from pmp_cli.portfolio.engines import Annealer, Backend, Messages
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.result import Trace

E = TypeVar("E", bound=Annealer)

# Close to γ = 0, BP can lock a short loop into the same violation in attempt after attempt. So every other
# attempt keeps γ above this.
GUARDED_GAMMA = 0.03
SWEEPS_A_COUNT = 32
ATTEMPT_WORK = 300_000  # What starting an attempt costs.


def messages_for(run: Run, survey: bool, squared: bool = False, reinforced: bool = False) -> Messages:
    soft = run.schedule.anneal != "linear"
    messages = Messages(survey, run.options.parisi, low_floor=not survey, threads=run.threads, soft=soft)
    return messages._replace(squared=squared, reinforced=reinforced)


class Perturbed(Generic[E]):
    """Attempts on one engine, each of which learns its annealing schedule from the one before."""

    def __init__(self, engine: E, run: Run, survey: bool, settings: AnnealingSettings = SAMPLED) -> None:
        self.name = "psp" if survey else "pbp"
        self.engine, self.run, self.settings = engine, run, settings
        self.annealing: Linear | None = None
        self._least_gammas = cycle([0.0] if survey else [0.0, GUARDED_GAMMA])
        self._count = self._uncounted = 0  # Of violations, and the sweeps since.

    def plan(self, sweeps: int) -> Linear:
        if self.run.schedule.anneal == "linear" or not (self.annealing or self.settings.top):
            return Linear(sweeps)
        return Focused(sweeps, self.annealing or Linear(0), next(self._least_gammas), self.settings)

    def attempt(self, sweeps: int) -> Generator[None, None, bool]:
        """Send (1 − γ)·BP + γ·δ(sample) as γ goes from 0 to 1, until a sample is a solution."""
        engine, run = self.engine, self.run
        self.annealing = annealing = self.plan(sweeps)
        slices: list[Trace] = []
        if run.traces is not None:
            run.traces.append(slices)
        engine.reset(run.next_seed())
        run.last_iterations = 0
        while annealing.done < sweeps and not (annealing.done and engine.solved):
            gammas, pace = annealing.stretch(run.slice(engine))
            polarization = np.empty(len(gammas))
            violated = None if run.traces is None else np.empty(len(gammas), np.int64)
            ran = engine.anneal(gammas, polarization, violated, pace)
            gammas, polarization = gammas[:ran], polarization[:ran]
            run.count(engine, ran)
            annealing.record(gammas, polarization)
            if violated is not None:
                slices.append(Trace(self.name, run.attempts, gammas, polarization, violated[:ran]))
            finished = engine.solved or annealing.done == sweeps
            self._uncounted += ran
            count = self.violated if finished else self._recent
            run.report(self.name, sweeps, annealing.gamma, count, finished)
            if not finished:
                yield None
        return engine.solved

    def retreat(self) -> bool:
        """The last attempt has stalled. Return whether it took a shortcut, which the next will not."""
        return False

    def violated(self) -> int:
        if self._uncounted:
            self._count, self._uncounted = 0 if self.engine.solved else self.engine.violated(), 0
        return self._count

    def _recent(self) -> int:
        """A count that may be some sweeps old, so that watching a large problem does not slow it."""
        return self.violated() if self._uncounted >= SWEEPS_A_COUNT or not self._count else self._count


def perturbed(problem: Problem, backend: Backend, run: Run) -> Steps:
    survey = run.method.messages == "sp"
    method = Perturbed(first_engine(backend, messages_for(run, survey), run), run, survey)
    for attempt in run.each_attempt():
        if (yield from method.attempt(attempt.sweeps)):
            yield Report(method.name, method.engine.sample())
            return
        run.note(method.violated())
        yield None
