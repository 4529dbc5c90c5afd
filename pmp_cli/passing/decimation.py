"""BP- and SP-guided decimation: Algorithm 1 of the paper.

- After a failed attempt ρ is halved, and the first round may take `--growth` times as many sweeps.
- `sp-dec-s` fixes a variable to a single value. `sp-dec-c` restricts it to the set of values that it most
  likely takes within one cluster. If that is the whole domain for every variable, it fixes single values too.
- SP hands over to BP once every belief is within 0.01 of uniform.
- In a coloring, all colors are alike at first, so the vertex of highest degree is fixed to break the
  symmetry.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.model.problems import Problem
from pmp_cli.portfolio.engines import Backend, Engine, Messages
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.restarts import Attempt
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Steps

FLAT = 0.01  # Surveys say nothing more once every marginal is this close to uniform.
TIE = 1e-5  # Beliefs this close count as equal.


def converge(engine: Engine, run: Run, cap: int) -> Generator[None, None, bool]:
    """Sweep until the beliefs settle, `cap` times at most. Return whether they did."""
    converged = False
    while cap > 0 and not converged:
        ran, converged = engine.converge(min(cap, run.slice(engine)), run.options.epsilon)
        run.count(engine, ran)
        cap -= ran
        yield None
    return converged


def highest(scores: Floats, among: Bools, count: int) -> Bools:
    """The `count` variables with the highest scores, and one at least."""
    candidates, chosen = np.flatnonzero(among), np.zeros(len(among), bool)
    count = min(max(1, count), len(candidates))
    chosen[candidates[np.argpartition(-scores[candidates], count - 1)[:count]]] = True
    return chosen


class Decimation:
    def __init__(self, problem: Problem, backend: Backend, run: Run) -> None:
        self.problem, self.run, self.name = problem, run, run.options.method
        self.starts = problem.choices.offsets[:-1]
        self.owner = np.repeat(np.arange(len(self.starts)), np.diff(problem.choices.offsets))  # By choice.
        # Many beliefs lie within 10⁻⁶ of 1, and float32 would fix those variables out of order.
        surveys = Messages(True, run.options.parisi, low_floor=True)
        self.sp = None if run.method.messages == "bp" else backend.engine(surveys)
        self.bp = backend.engine(Messages(low_floor=True))

    def attempt(self, attempt: Attempt) -> Generator[None, None, Int32s | None]:
        allowed = self.problem.without_symmetry()
        for engine in filter(None, (self.sp, self.bp)):
            engine.reset(self.run.next_seed())
            if not (engine.restrict(allowed) and (yield from self.decimate(engine, attempt))):
                return None
            allowed, attempt = engine.allowed, attempt._replace(sweeps=self.run.schedule.iterations)
        return (np.flatnonzero(allowed) - self.starts).astype(np.int32)

    def decimate(self, engine: Engine, attempt: Attempt) -> Generator[None, None, bool]:
        """Converge and fix the most biased variables, until all are fixed or the surveys go flat.

        Return False on a contradiction.
        """
        cap = attempt.sweeps
        # Without this, neighbors with the same two equally likely colors would all take the first.
        jitter = np.random.default_rng(self.run.next_seed()).random(len(self.owner)) * TIE
        while (free := (sizes := self.sizes(engine.allowed)) > 1).any():
            yield from converge(engine, self.run, cap)
            self.run.report(self.name)
            cap = self.run.schedule.iterations
            keep, bias = self.likeliest_values(engine, jitter)
            if engine is self.sp:
                if (bias - 1 / sizes).max() < FLAT:
                    break
                if self.run.method.clusters:
                    # Fixing a variable to all the values that it has would change nothing.
                    cluster, probability = engine.clusters()
                    if (narrower := self.sizes(cluster & engine.allowed) < sizes).any():
                        keep, bias, free = cluster, probability, narrower
            chosen = highest(bias, free, math.ceil(attempt.rho * np.count_nonzero(sizes > 1)))
            if not engine.restrict(engine.allowed & (keep | ~chosen[self.owner])):
                return False
        return True

    def sizes(self, allowed: Bools) -> Int64s:
        return np.bincount(self.owner[allowed], minlength=len(self.starts))

    def likeliest_values(self, engine: Engine, jitter: Floats) -> tuple[Bools, Floats]:
        """One choice for each variable, and its probability.

        The probability is free of jitter: where BP does not converge, many beliefs lie within 10⁻⁶ of 1, and
        fixing them out of order loses most runs.
        """
        beliefs = engine.beliefs()
        scores = np.where(engine.allowed, beliefs + jitter, -1)
        ties = np.flatnonzero(scores == np.maximum.reduceat(scores, self.starts)[self.owner])
        keep = np.zeros(len(beliefs), bool)
        keep[ties[np.diff(self.owner[ties], prepend=-1) > 0]] = True
        return keep, beliefs[keep]


def decimation(problem: Problem, backend: Backend, run: Run) -> Steps:
    method = Decimation(problem, backend, run)
    for attempt in run.each_attempt():
        sample = yield from method.attempt(attempt)
        run.report(method.name, finished=True)
        if sample is not None:
            yield Report(method.name, sample)
            return
        yield None
