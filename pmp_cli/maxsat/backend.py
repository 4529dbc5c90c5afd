"""Message passing and local search that heed weights."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TypeVar

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.kernels.maxsat.soft import SoftWalk
from pmp_cli.maxsat.presolve import WeightedFormula, total_of
from pmp_cli.portfolio.engines import ClauseAnnealer
from pmp_cli.sat.backend import ClauseBackend

W = TypeVar("W", bound=SoftWalk)

LEAST_STRENGTH = 0.01  # Below this, the product of a short clause could underflow.
# Beside hard clauses, a soft one's penalty stays well below that of the floor on all messages, which is 13.8.
MOST_PENALTY = 8
COOLING = ((0.05, 1.5), (0.025, 2.5))  # With this share of an attempt left, y rises by this factor.
UNIT = 1 << 16  # What the walks take a soft clause of mean weight to be worth.
CACHED_LITERALS = 60_000


class SoftEngine:
    """An `Annealer` in which a soft clause of relative weight w never answers less than exp(−y·w).

    For BP that is exactly the inverse temperature y. For SP it stands in for the reweighting of SP(y).
    """

    def __init__(self, engine: ClauseAnnealer, formula: WeightedFormula) -> None:
        self.engine, self.formula = engine, formula
        self.reset, self.imprint = engine.reset, engine.imprint
        self.sample, self.violated = engine.sample, engine.violated
        self._changes: tuple[tuple[int, float], ...] = ()  # (sweep, y), for the rest of the attempt.
        self._done, self._y = 0, math.inf

    @property
    def cost(self) -> float:
        return self.engine.cost

    @property
    def solved(self) -> bool:
        return self.engine.solved

    def plan(self, y: float, sweeps: int) -> None:
        """Pass messages at this y in the next attempt, and cool as it ends."""
        cooling = [(sweeps - math.ceil(share * sweeps), y * factor) for share, factor in COOLING]
        self._changes, self._done = ((0, y), *cooling), 0

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        """It also stops where y changes."""
        while self._changes and self._changes[0][0] <= self._done:
            self.soften(self._changes[0][1])
            self._changes = self._changes[1:]
        most = self._changes[0][0] - self._done if self._changes else len(gammas)
        ran = self.engine.anneal(gammas[:most], polarization, violated, pace)
        self._done += ran
        return ran

    def soften(self, y: float) -> None:
        if y == self._y:
            return
        formula, self._y = self.formula, y
        penalty = y * (formula.relative if formula.weighted else np.ones(1))
        if formula.hard_count and y < math.inf:
            penalty = np.minimum(penalty, MOST_PENALTY)
        strengths = np.ones(formula.constraints)
        strengths[formula.hard_count :] = np.maximum(LEAST_STRENGTH, -np.expm1(-penalty))
        self.engine.soften(strengths)


class WeightedBackend(ClauseBackend):
    """Its `finisher` and `searchers` take every clause as hard."""

    formula: WeightedFormula

    @property
    def walk_price(self) -> float:
        """The work of one operation of a walk, which grows as the formula outgrows the caches."""
        return float(np.clip((len(self.formula.literals) / CACHED_LITERALS) ** 0.5, 2, 15))

    def soft_walk(self, kind: type[W]) -> W:
        formula = self.formula
        return kind(formula.starts, formula.literals, *self._occurrences(), formula.hard_count, *self._prices)

    @cached_property
    def _prices(self) -> tuple[Int64s, Int64s]:
        """Each clause's cost and worth. Costs are rounded up to a coarser unit if their sum needs it."""
        formula, hard = self.formula, np.ones(self.formula.hard_count, np.int64)
        shift = max(0, total_of(formula.weights).bit_length() - 62)
        costs = np.concatenate([0 * hard, (formula.weights - 1 >> shift) + 1])
        return costs, np.concatenate([UNIT * hard, np.ceil(UNIT * formula.relative).astype(np.int64)])
