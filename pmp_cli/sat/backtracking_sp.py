"""Backtracking survey propagation (Marino, Parisi and Ricci-Tersenghi, 2016).

Decimation never takes a choice back. Here a fixed variable keeps listening to its clauses, and is released
once their warnings no longer favor its value.

- A fixing step takes the free variables that are least warned in both directions, as many as the fraction
  `--rho` (default 0.005) of all variables.
- A releasing step frees as many fixed variables: those most strongly warned off their values. `--backtrack`
  (R, default 0.9) is the number of releasing steps for each fixing step. The work grows as (1 + R)/(1 − R).
- The messages converge once at the start, as in decimation. Between steps there are three sweeps at most.
- Once no free variable is warned in both directions by 1%, local search solves the clauses that are left. The
  result's `stage` is `bsp+focused-walk`.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Formula, Problem
from pmp_cli.passing.decimation import converge, highest
from pmp_cli.portfolio.engines import Backend, Messages
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.restarts import Attempt
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.sat.backend import ClauseBackend, ClauseEngine
from pmp_cli.sat.presolve import propagate
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on random 3-SAT and 4-SAT near their thresholds, with 5000 to 50,000 variables."""

    # The most sweeps between two steps. For the same work, more steps do better than closer convergence.
    step_sweeps: int = 3
    trivial: float = 0.01  # The walk takes over once no free variable is pulled both ways by this much.
    walk_share: float = 0.2  # The work of each walk, as a part of the attempt's.
    least_walk: float = 1e6  # Where the surveys are trivial from the start, the walk has to do it all.
    walk_sweeps: int = 1000  # The same for a large formula, in sweeps.


TUNING = Tuning()


def fix_and_release(engine: ClauseEngine, run: Run, attempt: Attempt) -> Generator[None, None, Int32s]:
    """Return 1 for the variables that end fixed to true, −1 for false, and 0 for the free."""
    engine.reset(run.next_seed())
    pins = np.zeros(len(engine.problem.choices), np.int32)
    cap, releases, count = attempt.sweeps, 0.0, math.ceil(attempt.rho * engine.free)
    while True:
        engine.pin(pins)
        yield from converge(engine, run, cap)
        run.report("bsp")
        cap = min(cap, TUNING.step_sweeps)
        false, true = engine.surveys()
        free, conflict = (pins == 0) & (engine.layout.place >= 0), np.minimum(false, true)
        if conflict.max(initial=0, where=free) < TUNING.trivial:
            return pins
        if releases >= 1:
            pins[highest(np.where(pins > 0, false, true), pins != 0, count)] = 0
            releases -= 1
        else:
            chosen = highest(-conflict, free, count)
            pins[chosen] = np.where(true[chosen] > false[chosen], 1, -1)
            releases += run.options.backtrack


def backtracking_sp(problem: Problem, backend: Backend, run: Run) -> Steps:
    assert isinstance(problem, Formula)
    engine = backend.engine(Messages(survey=True))
    assert isinstance(engine, ClauseEngine)
    finisher = backend.finisher()
    for attempt in run.each_attempt():
        began = run.work
        pins = yield from fix_and_release(engine, run, attempt)
        run.report("bsp", finished=True)
        least = max(TUNING.least_walk, TUNING.walk_sweeps * engine.cost)
        work = max(least, TUNING.walk_share * (run.work - began))
        try:
            rest = propagate(problem, np.stack([pins <= 0, pins >= 0], axis=1).reshape(-1))[0]
        except Refuted:
            sample = engine.sample()
        else:
            sample = rest.choices.allowed[1::2].astype(np.int32)
            if rest.trivial:
                yield Report("bsp", sample)
                return
            walk = ClauseBackend(rest).searchers()[0]
            walk.start(None, run.next_seed())
            yield from run.walk(walk, work)
            sample = walk.best()
        # What the walk has left may take a change to some fixed variables.
        finisher.start(sample, run.next_seed())
        if (yield from run.walk(finisher, work)) == 0:
            yield Report(f"bsp+{finisher.name}", finisher.best())
            return
        yield None
