"""The test that a sum, a count or the like has to pass."""

from __future__ import annotations

import operator
from typing import NamedTuple

from pmp_cli.arrays import Int64s
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.tree import Expression, Terms, call, constant

RELATIONS = ("lt", "le", "ge", "gt", "eq", "ne")


class Condition(NamedTuple):
    """A relation with one operand; `in` or `notin` with the members; `within` or `outside` with two bounds."""

    operator: str
    operands: Terms

    @classmethod
    def equal_to(cls, term: Expression) -> "Condition":
        return cls("eq", (term,))

    @classmethod
    def between(cls, low: int, high: int, inside: bool = True) -> "Condition":
        return cls("within" if inside else "outside", (constant(low), constant(high)))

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
