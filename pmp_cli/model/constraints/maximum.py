"""maximum: the greatest term passes a condition, and an index may point at it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.element import look_up
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate, evaluate_all
from pmp_cli.model.expressions.grids import Grid, distinct_values
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms, any_of, call, constant, variable
from pmp_cli.stopping import checkpoint

MOST_ARCS = 2**17  # A diagram of the running maximum is exact, but has nd² arcs for n terms of d values.
INDEX_COST = 32  # An index adds a second diagram and a table for each term, so that form gives way sooner.


@dataclass(eq=False)
class Maximum(Stated):
    terms: Terms
    condition: Condition | None
    index: Expression | None = None
    start: int = 0
    rank: str = "any"  # Whether the index must be the "first" or "last" place of the extreme.

    kind = "maximum"
    greatest = True

    def subjects(self) -> Terms:
        return [self.index or (), *(self.condition.operands if self.condition else ()), *self.terms]

    def holds(self, values: Int64s) -> bool:
        taken = evaluate_all(self.terms, values)
        extreme = max(taken) if self.greatest else min(taken)
        places = [self.start + place for place, value in enumerate(taken) if value == extreme]
        ranked = {"any": places, "first": places[:1], "last": places[-1:]}[self.rank]
        indexed = self.index is None or evaluate(self.index, values) in ranked
        return (self.condition is None or self.condition.holds(extreme, values)) and indexed

    def build(self, builder: Builder) -> None:
        views = views_of(builder, self.terms)
        possible = distinct_values(np.concatenate([view.values.ravel() for view in views]))
        condition = self.condition
        if self.index is not None:
            result = builder.auxiliary(possible)
            extreme = variable(result.scope[0])
            if condition is not None:
                require(builder, condition.on(extreme))
            offset = call("sub", self.index, constant(self.start))
            if _arcs(views, possible) > MOST_ARCS // INDEX_COST:
                self._point_at(builder, views, view_of(builder, offset), result)
                return
            condition = Condition.equal_to(extreme)
            look_up(builder, views, view_of(builder, offset), condition)
            for place, term in enumerate(self.terms if self.rank != "any" else ()):
                chosen_elsewhere = call("le" if self.rank == "first" else "ge", offset, constant(place))
                require(builder, call("or", call("ne", term, extreme), chosen_elsewhere))
        if condition is not None:
            self._bound(builder, views, possible, condition)

    def _point_at(self, builder: Builder, views: Sequence[Grid], index: Grid, extreme: Grid) -> None:
        """In linear factors: no term passes the extreme, the one at `index` reaches it, no rival does."""
        builder.allow(index.map(lambda places: (places >= 0) & (places < len(views))))
        sign, span = 1 if self.greatest else -1, extreme.high - extreme.low
        for place, view in enumerate(views):
            checkpoint()
            gap = [extreme.map(lambda values: sign * values), view.map(lambda values: -sign * values)]
            rival = {"any": False, "first": index.values > place, "last": index.values < place}[self.rank]
            builder.linear([*gap, Grid(index.scope, np.zeros_like(index.values) - rival)], 0, None)
            builder.linear([*gap, builder.indicator(index, place, span)], None, span)

    @classmethod
    def result(cls, builder: Builder, terms: Terms) -> Expression:
        """A new variable that equals the extreme of the terms."""
        views = views_of(builder, terms)
        possible = distinct_values(np.concatenate([view.values.ravel() for view in views]))
        extreme = variable(builder.auxiliary(possible).scope[0])
        cls(terms, Condition.equal_to(extreme)).build(builder)
        return extreme

    def _bound(self, builder: Builder, views: Sequence[Grid], possible: Int64s, condition: Condition) -> None:
        within, beyond = (("lt", "le"), ("ge", "gt")) if self.greatest else (("gt", "ge"), ("le", "lt"))
        if condition.operator in within:
            for term in self.terms:
                require(builder, condition.on(term))
        elif _arcs(views, possible) <= MOST_ARCS:
            pick = np.maximum if self.greatest else np.minimum
            start = int(possible[0] if self.greatest else possible[-1])
            condition.unroll(builder, views, start, lambda _, a, b: pick(a, b), possible, (pick, start))
        elif condition.operator in beyond:
            require(builder, any_of([condition.on(term) for term in self.terms]))
        else:
            if condition.operator != "eq":
                extreme = variable(builder.auxiliary(possible).scope[0])
                require(builder, condition.on(extreme))
                condition = Condition.equal_to(extreme)
            for relation in (within[1], beyond[0]):
                self._bound(builder, views, possible, Condition(relation, condition.operands))


def _arcs(views: Sequence[Grid], possible: Int64s) -> int:
    return len(possible) * sum(view.values.size for view in views)
