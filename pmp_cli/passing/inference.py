"""Marginals by BP, SP(m) and Gibbs sampling."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats
from pmp_cli.passing.decimation import converge
from pmp_cli.passing.perturbed import Perturbed, messages_for
from pmp_cli.portfolio.engines import Backend, Messages
from pmp_cli.portfolio.run import Run
from pmp_cli.stopping import checkpoint

BURN_IN_ATTEMPTS = 8


class Estimate(NamedTuple):
    beliefs: Floats  # Of every choice.
    converged: bool


def _outcome(steps: Generator[None, None, bool]) -> bool:
    """Run steps outside a portfolio."""
    try:
        while True:
            checkpoint()
            next(steps)
    except StopIteration as end:
        return bool(end.value)


def fixed_point(backend: Backend, run: Run, survey: bool, sweeps: int) -> Estimate:
    engine = backend.engine(Messages(survey, run.options.parisi, precise=True))
    engine.reset(run.next_seed())
    converged = _outcome(converge(engine, run, sweeps))
    return Estimate(engine.beliefs(), converged)


def gibbs(backend: Backend, run: Run, sweeps: int) -> Estimate:
    """Average each variable's conditional distribution over sweeps at γ = 1.

    The chain starts at a solution found by perturbed BP, and cannot leave that solution's cluster. It counts
    as converged if it stayed among solutions and its two halves agree within ε or their sampling error.
    """
    start = Perturbed(backend.engine(messages_for(run, False)), run, survey=False)
    among_solutions = any(_outcome(start.attempt(10 << attempt)) for attempt in range(BURN_IN_ATTEMPTS))
    engine, one, unused = start.engine, np.ones(1), np.empty(1)
    run.iterations = 0
    halves = np.zeros((2, len(engine.allowed)))
    for sweep in range(sweeps):
        checkpoint()
        run.count(engine, engine.anneal(one, unused))
        among_solutions &= engine.solved
        halves[2 * sweep // sweeps] += engine.beliefs()
    gap = np.abs(halves[0] - halves[1]).max(initial=0) * 2 / sweeps
    agree = sweeps > 1 and gap < max(run.options.epsilon, 5 / sweeps**0.5)
    return Estimate(halves.sum(axis=0) / sweeps, bool(among_solutions and agree))
