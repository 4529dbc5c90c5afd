"""Hard and soft clauses, propagated and laid end to end."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.kernels.sat.propagation import (
    fix_pure_literals,
    may_repeat,
    present_literals,
    residual,
    shortest_clause,
)
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.model.problems import Formula
from pmp_cli.records import record
from pmp_cli.sat.presolve import formula_of, propagate
from pmp_cli.stopping import checkpoint


def total_of(weights: Int64s) -> int:
    """The exact sum, which may pass 64 bits."""
    return (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFFFFFF).sum())


@record
class WeightedFormula(Formula):
    """The hard clauses come first. No clause is empty, or names a variable twice or one that is fixed."""

    weights: Int64s  # [soft clause], all positive.
    base: int  # What the soft clauses that were left empty cost.

    @property
    def hard_count(self) -> int:
        return self.constraints - len(self.weights)

    @cached_property
    def hard(self) -> Formula:
        starts = self.starts[: self.hard_count + 1]
        return Formula(self.choices, starts, self.literals[: starts[-1]])

    @cached_property
    def soft(self) -> Clauses:
        starts = self.starts[self.hard_count :]
        return Clauses(starts - starts[0], self.literals[starts[0] :])

    @cached_property
    def relative(self) -> Floats:
        """The weights over their mean."""
        return self.weights / (self.weights.mean() if len(self.weights) else 1)

    @cached_property
    def weighted(self) -> bool:
        return bool((self.weights != self.weights[:1]).any())

    def fixed(self, sample: Int32s) -> Int32s:
        """The sample with the right value for each variable that is fixed."""
        false, true = self.choices.allowed.reshape(-1, 2).T
        return np.where(false & true, sample, true).astype(np.int32)

    def false_soft(self, sample: Int32s) -> Int64s:
        """The soft clauses that are false."""
        return self.soft.falsified(sample.astype(np.int64))

    def cost(self, sample: Int32s) -> int:
        return self.base + total_of(self.weights[self.false_soft(sample)])

    def allows(self, sample: Int32s) -> bool:
        """Whether the hard clauses hold."""
        return not len(Clauses(self.hard.starts, self.hard.literals).falsified(sample.astype(np.int64)))

    def false_weight(self, sample: Int32s) -> float:
        """The relative weight of a typical false clause, which sets the scale of temperatures."""
        weights = self.relative[self.false_soft(sample)]
        return float((weights * weights).sum() / weights.sum()) if len(weights) else 1.0


def weighted_formula(graph: FactorGraph, objective: SoftClauses, simplified: bool) -> WeightedFormula:
    """Propagate the hard units. If `simplified`, satisfy pure literals too, which keeps the least cost.

    Raises `Refuted` if propagation shows that the hard clauses have no solution.
    """
    hard = formula_of(graph)
    assert hard is not None
    hard = propagate(hard, hard.choices.allowed)[0]
    soft, weights, allowed = objective.clauses, objective.weights, hard.choices.allowed
    if not weights.all():
        soft, weights = soft.subset(weights > 0), weights[weights > 0]
    soft, kept, emptied = remainder(soft, allowed)
    base, weights = total_of(weights[emptied]), weights[kept]
    starts = np.concatenate([hard.starts, hard.starts[-1] + soft.starts[1:]])
    clauses = Clauses(starts, np.concatenate([hard.literals, soft.literals]))
    present = present_literals(clauses.literals, len(hard.choices))
    if simplified and not np.array_equal(present[0::2], present[1::2]):
        allowed = allowed.copy()
        fix_pure_literals(clauses.starts, clauses.literals, allowed.view(np.uint8))
        clauses, kept, _ = remainder(clauses, allowed)
        weights = weights[kept[hard.constraints :]]
    return WeightedFormula(hard.choices.narrowed(allowed), clauses.starts, clauses.literals, weights, base)


def remainder(clauses: Clauses, allowed: Bools) -> tuple[Clauses, Bools, Bools]:
    """What is left to satisfy, which clauses that is, and which others can no longer be satisfied."""
    checkpoint()
    if allowed.all() and shortest_clause(clauses.starts) and not may_repeat(clauses.starts, clauses.literals):
        return clauses, np.ones(clauses.count, bool), np.zeros(clauses.count, bool)
    starts, literals, survives = residual(clauses.starts, clauses.literals, allowed.view(np.uint8))
    kept = _any_in(clauses, survives)
    emptied = np.zeros_like(kept)
    if len(starts) - 1 > np.count_nonzero(kept):
        literal = clauses.literals.astype(np.int64)
        emptied = ~_any_in(clauses, allowed[2 * np.abs(literal) - 1 - (literal < 0)])
        starts = np.unique(starts)
    return Clauses(starts, literals), kept, emptied


def _any_in(clauses: Clauses, marked: Bools) -> Bools:
    """For each clause, whether one of its literals is marked."""
    found = np.logical_or.reduceat(np.append(marked, False), clauses.starts[:-1])
    return np.asarray(found & (clauses.starts[1:] > clauses.starts[:-1]))
