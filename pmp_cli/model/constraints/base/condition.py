"""The test that a sum, a count or the like has to pass."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.expressions import diagrams
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import Grid, Sum, among
from pmp_cli.model.expressions.predicates import require_call
from pmp_cli.model.expressions.terms import COMPARISONS, inside, view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms, call, constant, constant_of

RELATIONS = ("lt", "le", "ge", "gt", "eq", "ne")


class Condition(NamedTuple):
    """A relation and its operand, `in` or `notin` and the members, or `within` or `outside` and bounds."""

    operator: str
    operands: Terms

    @classmethod
    def equal_to(cls, term: Expression) -> Condition:
        return cls("eq", (term,))

    @classmethod
    def between(cls, low: int, high: int, inside: bool = True) -> Condition:
        return cls("within" if inside else "outside", (constant(low), constant(high)))

    @property
    def is_constant(self) -> bool:
        return all(constant_of(operand) is not None for operand in self.operands)

    @property
    def is_ordering(self) -> bool:
        """Whether it depends on the order of values, not only on which are equal."""
        return self.operator not in ("eq", "ne", "in", "notin")

    def holds(self, subject: int, values: Int64s) -> bool:
        operands = evaluate_all(self.operands, values)
        if self.operator in RELATIONS:
            return bool(getattr(operator, self.operator)(subject, operands[0]))
        if self.operator in ("in", "notin"):
            return (subject in operands) == (self.operator == "in")
        return (operands[0] <= subject <= operands[1]) == (self.operator == "within")

    def on(self, subject: Expression) -> Expression:
        """The expression to lower for `subject` passing the test."""
        if self.operator == "outside":
            return call("not", call("within", subject, *self.operands))
        return call(self.operator, subject, *self.operands)

    def passes(self, builder: Builder, subjects: Any) -> Any:
        """For lowering: whether each of these numbers passes, or None if that depends on variables."""
        views = views_of(builder, self.operands)
        if any(view.scope for view in views):
            return None
        operands = [int(view.values) for view in views]
        if self.operator in RELATIONS:
            return self._compare(subjects, operands[0])
        if self.operator in ("in", "notin"):
            return among(subjects, operands) == (self.operator == "in")
        return inside(subjects, operands[0], operands[1]) == (self.operator == "within")

    def _compare(self, subjects: Any, operands: Any) -> Any:
        low, high, within = COMPARISONS[self.operator]
        return inside(subjects - operands, low, high) == within

    def impose(self, builder: Builder, subject: Grid) -> None:
        """Add the factors for a view passing the test."""
        operands = [Sum.of(view) for view in (subject, *views_of(builder, self.operands))]
        outside = self.operator == "outside"
        require_call(builder, "within" if outside else self.operator, operands, not outside)

    def subject(self, builder: Builder, possible: Int64s) -> Grid:
        """A view that passes the test, for the caller to equate with a result among `possible`."""
        if self.operator == "eq":
            return view_of(builder, self.operands[0])
        result = builder.auxiliary(possible)
        self.impose(builder, result)
        return result

    def unroll(
        self,
        builder: Builder,
        views: Sequence[Grid],
        start: int,
        transition: diagrams.Transition,
        possible: Int64s,
        name: Hashable,
    ) -> None:
        """Add a diagram for an automaton whose last state, one of `possible`, has to pass the test."""
        if self.passes(builder, possible) is not None:
            name = (name, self.operator, *(int(view.values) for view in views_of(builder, self.operands)))
            diagrams.unroll(builder, views, start, transition, partial(self.passes, builder), name)
            return
        direct = self.operator in RELATIONS
        last = view_of(builder, self.operands[0]) if direct else self.subject(builder, possible)

        def extended(place: int, states: Any, values: Any) -> Any:
            if place < len(views):
                return transition(place, states, values)
            return np.where(self._compare(states, values) if direct else states == values, 0, diagrams.DEAD)

        diagrams.unroll(builder, [*views, last], start, extended, name=(name, self.operator, None))
