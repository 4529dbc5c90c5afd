"""Perturbed BP and perturbed SP: Algorithm 2 of the paper."""

from __future__ import annotations

import numpy as np

from pmp_cli.engines.interface import Backend, Engine, Messages
from pmp_cli.methods.annealing import Profile, Ramp
from pmp_cli.methods.run import Found, Run
from pmp_cli.result import Trace


class Perturbed:
    """Attempts on one engine, each of which learns its ramp from the one before."""

    def __init__(self, backend: Backend, run: Run, survey: bool) -> None:
        self.name = "psp" if survey else "pbp"
        soft = run.schedule.anneal != "linear"
        messages = Messages(survey, run.options.parisi, sharp=not survey, threads=run.threads, soft=soft)
        self.engine: Engine = backend.engine(messages)
        self.run = run
        self.ramp = Ramp()

    def attempt(self, sweeps: int) -> bool:
        """Send (1 − γ)·BP + γ·δ(sample) as γ rises from 0 to 1, until a sample is a solution."""
        engine, run, profile, done = self.engine, self.run, Profile(), 0
        engine.reset(run.next_seed())
        while done < sweeps and not (done and engine.solved):
            times = np.arange(done, min(sweeps, done + run.slice(engine))) / max(1, sweeps - 1)
            gammas, polarization = self.ramp.at(times), np.empty(len(times))
            violated = None if run.traces is None else np.empty(len(times), np.int64)
            ran = engine.anneal(gammas, polarization, violated)
            done += ran
            run.count(engine, ran)
            profile.add(times[:ran], gammas[:ran], polarization[:ran])
            if run.traces is not None and violated is not None:
                run.traces.append(
                    Trace(self.name, run.attempts, gammas[:ran], polarization[:ran], violated[:ran])
                )
            run.report(self.name, sweeps, gammas[ran - 1], engine.violated, engine.solved or done == sweeps)
        if run.schedule.anneal == "focused":
            self.ramp = profile.focused()
        return engine.solved


def perturbed(backend: Backend, run: Run, survey: bool) -> Found | None:
    method = Perturbed(backend, run, survey)
    for attempt in run.schedule.each_attempt():
        run.begin_attempt()
        if method.attempt(attempt.sweeps):
            return Found(method.engine.sample(), method.name)
    return None
