"""Local search by clause weighting, and the cold walk that follows message passing.

Clause weighting is local search that adds weight to the false clauses at each local minimum. If there are
hard clauses, the soft ones mostly gain weight together, while the cost is no better than the best, as in
SPB-MaxSAT. It restarts with other settings now and then, mostly from the best solution.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from itertools import count
from typing import NamedTuple

from pmp_cli.kernels.maxsat.soft import Metropolis, SoftWalk, Weighting
from pmp_cli.maxsat.backend import UNIT
from pmp_cli.maxsat.problem import MaxSat, MaxSatSubsolver
from pmp_cli.passing.vector import random_sample
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning

WEIGHTING, ANNEALING = "clause-weighting", "annealing"
START_WORK = 10  # For each literal: what it costs to start a walk, or to check a solution.


class Rule(NamedTuple):
    """The settings of `Weighting`, which explains them."""

    samples: int = 50
    hard_step: int = 0
    soft_step: int = 0
    pressure_step: float = 0
    pressure_growth: float = 1
    memory: float = 3000
    noise: float = 0.05

    def apply(self, walk: Weighting) -> None:
        for name, value in self._asdict().items():
            setattr(walk, name, value)


@tuning
class Tuning:
    """Chosen on the public MaxSAT files of docs/results."""

    # No rule suits all formulas, so restarts go round these: with hard clauses, and without.
    partial_rules: tuple[Rule, ...] = (
        Rule(hard_step=1, pressure_step=1, pressure_growth=1.0007, noise=0.1),
        Rule(samples=100, hard_step=28, pressure_step=1, pressure_growth=1.001, noise=0.4),
        Rule(hard_step=3, soft_step=1, memory=30),
    )
    soft_rules: tuple[Rule, ...] = (
        Rule(soft_step=1, memory=0.3),
        Rule(soft_step=1, memory=3),
        Rule(samples=20, soft_step=1, memory=30, noise=0.2),
    )
    stretch_checks: int = 20  # A stretch of a walk ends with a check, so it lasts for this many of those,
    least_stretch: float = 4e6  # and at least this work.
    patience: float = 4  # The stretches without progress before the first restart.
    patience_growth: float = 1.2
    temperatures: int = 32  # In a cooling.


TUNING = Tuning()


class Walking(MaxSatSubsolver):
    """A subsolver that runs the walks of a `WeightedBackend`."""

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.prior *= problem.walking
        checks = TUNING.stretch_checks * START_WORK * len(self.formula.literals)
        self.setup = self.stretch = max(TUNING.least_stretch, checks)

    def walk(self, stage: str, walk: SoftWalk, work: float) -> Generator[None, None, None]:
        run, price, end = self.run, self.backend.walk_price, self.run.work + work
        while run.work < end:
            operations = int(min(run.allowance, end - run.work) / price) + 1
            run.note(walk.run(operations))
            run.spend(operations * price, stage)
            yield None

    def cool(
        self, walk: Metropolis, temperatures: Iterable[float], work: float
    ) -> Generator[None, None, None]:
        """Spend this much work on the `TUNING.temperatures`."""
        for temperature in temperatures:
            walk.temperature = UNIT * temperature
            yield from self.walk(ANNEALING, walk, work / TUNING.temperatures)


class ClauseWeighting(Walking):
    """After a time without progress it restarts, mostly from the best solution."""

    name = WEIGHTING

    def steps(self) -> Steps:
        self.run.work += self.stretch / 4
        walk, patience = self.backend.soft_walk(Weighting), TUNING.patience
        rules = TUNING.partial_rules if self.formula.hard_count else TUNING.soft_rules
        for restart in count(self.run.copy):
            sample, seed = self.best.sample, self.run.next_seed()
            rules[restart % len(rules)].apply(walk)
            kept = None if restart % 4 == 3 else sample
            walk.start(random_sample(self.formula.choices, 2, seed) if kept is None else kept, seed)
            idle, best = 0, (walk.run(0), walk.least)
            while idle < patience:
                yield from self.offering(WEIGHTING, self.walk(WEIGHTING, walk, self.stretch), walk.best)
                reached = walk.run(0), walk.least
                idle, best = 0 if reached < best else idle + 1, reached
                if reached[0] and self.best.sample is not sample:
                    break
            patience *= TUNING.patience_growth
