"""Marginals by BP and SP(m), and Gibbs sampling."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int32s
from pmp_cli.passing.decimation import converge
from pmp_cli.passing.perturbed import Perturbed, messages_for
from pmp_cli.portfolio.engines import Backend, Engine, Messages
from pmp_cli.portfolio.run import Run
from pmp_cli.stopping import checkpoint

BURN_IN_ATTEMPTS = 8
CHAINS = 10
DEVIATIONS = 4  # By which a chain may differ from the mean, if its sweeps were independent.


class Estimate(NamedTuple):
    beliefs: Floats  # Of every choice.
    converged: bool
    engine: Engine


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
    return Estimate(engine.beliefs(), converged, engine)


class Chains:
    """Gibbs sampling, which is a sweep at γ = 1. A chain cannot leave the cluster of its first solution."""

    def __init__(self, backend: Backend, run: Run) -> None:
        self.run, self.engine = run, backend.engine(messages_for(run, False))
        self._perturbed = Perturbed(self.engine, run, survey=False)
        self._first_attempt = 0
        self._gamma, self._unused = np.ones(1), np.empty(1)

    def start(self) -> bool:
        """Begin a chain at a solution from perturbed BP. Return whether one was found."""
        for attempt in range(self._first_attempt, BURN_IN_ATTEMPTS):
            if _outcome(self._perturbed.attempt(10 << attempt)):
                self._first_attempt = max(0, attempt - 1)
                return True
        return False

    def sweep(self) -> bool:
        """Return whether it is still at a solution. The floor under the messages can let it stray."""
        checkpoint()
        self.run.count(self.engine, self.engine.anneal(self._gamma, self._unused))
        return self.engine.solved

    def walk(self, sweeps: int) -> Int32s:
        """A solution about so many sweeps on, or else the first."""
        first = self.engine.sample()
        for sweep in range(2 * sweeps):
            if self.sweep() and sweep >= sweeps:
                return self.engine.sample()
        return first


def gibbs(backend: Backend, run: Run, sweeps: int) -> Estimate:
    """Average each variable's conditional distribution over independent chains, which share the sweeps.

    It counts as converged if they stayed among solutions, and each agrees with the mean.
    """
    chains, among_solutions = Chains(backend, run), True
    lengths = np.diff(np.linspace(0, sweeps, min(CHAINS, sweeps) + 1).astype(int))
    sums = np.zeros((len(lengths), len(chains.engine.allowed)))
    for total, length in zip(sums, lengths, strict=True):
        among_solutions = among_solutions and chains.start()
        for _ in range(length):
            among_solutions &= chains.sweep()
            total += chains.engine.beliefs()
    run.iterations, mean = sweeps, sums.sum(axis=0) / sweeps
    gap = np.abs(sums / lengths[:, None] - mean).max(initial=0)
    agree = sweeps >= CHAINS and gap < max(run.options.epsilon, min(0.2, DEVIATIONS / lengths.min() ** 0.5))
    return Estimate(mean, bool(among_solutions and agree), chains.engine)
