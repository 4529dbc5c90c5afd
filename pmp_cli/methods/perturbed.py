"""Perturbed BP and perturbed SP: Algorithm 2 of the paper."""

from __future__ import annotations

import numpy as np

from pmp_cli.engines.interface import Backend, Engine, Messages
from pmp_cli.methods.annealing import Focused, Linear
from pmp_cli.methods.run import Found, Run
from pmp_cli.result import Trace


class Perturbed:
    """Attempts on one engine, each of which learns its course from the one before."""

    def __init__(self, backend: Backend, run: Run, survey: bool, bold: bool = False) -> None:
        self.name = "psp" if survey else "pbp"
        soft = run.schedule.anneal != "linear"
        messages = Messages(
            survey, run.options.parisi, sharp=not survey, threads=run.threads, soft=soft, bold=bold
        )
        self.engine: Engine = backend.engine(messages)
        self.run = run
        self.course: Linear | None = None

    def attempt(self, sweeps: int) -> bool:
        """Send (1 − γ)·BP + γ·δ(sample) as γ goes from 0 to 1, until a sample is a solution."""
        engine, run, before = self.engine, self.run, self.course
        linear = run.schedule.anneal == "linear"
        self.course = course = Linear(sweeps) if linear or before is None else Focused(sweeps, before)
        engine.reset(run.next_seed())
        while course.done < sweeps and not (course.done and engine.solved):
            gammas, pace = course.stretch(run.slice(engine))
            polarization = np.empty(len(gammas))
            violated = None if run.traces is None else np.empty(len(gammas), np.int64)
            ran = engine.anneal(gammas, polarization, violated, pace)
            run.count(engine, ran)
            course.record(gammas[:ran], polarization[:ran])
            if run.traces is not None and violated is not None:
                run.traces.append(
                    Trace(self.name, run.attempts, gammas[:ran], polarization[:ran], violated[:ran])
                )
            run.report(
                self.name, sweeps, course.gamma, engine.violated, engine.solved or course.done == sweeps
            )
        return engine.solved


def perturbed(backend: Backend, run: Run, survey: bool) -> Found | None:
    method = Perturbed(backend, run, survey)
    for attempt in run.schedule.each_attempt():
        run.begin_attempt()
        if method.attempt(attempt.sweeps):
            return Found(method.engine.sample(), method.name)
    return None
