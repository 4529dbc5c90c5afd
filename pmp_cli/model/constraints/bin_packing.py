"""binPacking: each term is an item's bin, and the load of each bin passes a condition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import distinct_values
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import views_of
from pmp_cli.model.expressions.tree import Expression, Terms, any_of, call, constant, total


@dataclass(eq=False)
class BinPacking(Stated):
    terms: Terms
    sizes: Sequence[int]
    conditions: Mapping[int, Condition]  # By bin.
    only_used: bool  # Whether a bin without items is exempt.

    kind = "binPacking"

    def subjects(self) -> Terms:
        return [*self.terms, *(term for condition in self.conditions.values() for term in condition.operands)]

    def holds(self, values: Int64s) -> bool:
        loads: Counter[int] = Counter()
        for chosen, size in zip(evaluate_all(self.terms, values), self.sizes, strict=True):
            loads[chosen] += size
        failing = [
            chosen for chosen, test in self.conditions.items() if not test.holds(loads[chosen], values)
        ]
        return not any(chosen in loads or not self.only_used for chosen in failing)

    def build(self, builder: Builder) -> None:
        limits.TABLE_SIZE.check(len(self.terms) * len(self.conditions))
        views_of(builder, self.terms)  # Without bins they may still divide by zero.
        for chosen, condition in self.conditions.items():
            empty_passes = condition.passes(builder, np.zeros(1, np.int64))
            exempt = self.only_used and (empty_passes is None or not empty_passes[0])
            require(builder, self.bin_passes(chosen, exempt))

    def bin_passes(self, chosen: int, if_used: bool) -> Expression:
        held = [call("eq", term, constant(chosen)) for term in self.terms]
        load = total([call("mul", constant(s), h) for s, h in zip(self.sizes, held, strict=True)])
        passes = self.conditions[chosen].on(load)
        return call("imp", any_of(held), passes) if if_used else passes


@dataclass(eq=False)
class UsedBins(Stated):
    """One condition for each bin that holds an item, where there are far more bins than items."""

    terms: Terms
    sizes: Sequence[int]
    condition: Condition

    kind = "binPacking"

    def subjects(self) -> Terms:
        return [*self.terms, *self.condition.operands]

    def holds(self, values: Int64s) -> bool:
        loads: Counter[int] = Counter()
        for chosen, size in zip(evaluate_all(self.terms, values), self.sizes, strict=True):
            loads[chosen] += size
        return all(self.condition.holds(load, values) for load in loads.values())

    def build(self, builder: Builder) -> None:
        bins = distinct_values(
            np.concatenate([view.values.ravel() for view in views_of(builder, self.terms)])
        )
        limits.TABLE_SIZE.check(len(self.terms) * len(bins) ** 2)
        BinPacking(self.terms, self.sizes, dict.fromkeys(bins.tolist(), self.condition), True).build(builder)

    def bin_passes(self, item: Expression) -> Expression:
        """For the bin that this term chooses."""
        pairs = zip(self.sizes, self.terms, strict=True)
        return self.condition.on(total([call("mul", constant(s), call("eq", t, item)) for s, t in pairs]))
