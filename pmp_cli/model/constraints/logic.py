"""Constraints made of other constraints: the meta-constraints, reification, and plain conjunctions."""

from __future__ import annotations

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.stated import Composite
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import OPERATORS, evaluate_all
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.tree import Terms


class Logic(Composite):
    """A zero divisor in any member violates the whole, as it does in any operand of an expression."""

    kind = "meta-constraint"

    def subjects(self) -> Terms:
        return [term for member in self.members for term in member.subjects() if term]

    def holds(self, values: Int64s) -> bool:
        evaluate_all(self.subjects(), values)
        return bool(OPERATORS[self.operator](*(member.holds(values) for member in self.members)))

    def build(self, builder: Builder) -> None:
        if self.operator == "and":
            for member in self.members:
                member.build(builder)
        else:
            from pmp_cli.model.constraints import truths  # It loads every kind of constraint.

            require(builder, truths.truth_of(self, truths.Naming.of(builder)))


class Reified(Logic):
    """A constraint and its flag."""

    kind = "reification"


class Flow(Logic):
    """A sum for each node, and perhaps one for the cost."""

    kind = "flow"


class Machines(Logic):
    """A cumulative for each machine, in which the tasks of the others have no height."""

    kind = "cumulative"
