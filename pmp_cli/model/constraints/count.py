"""count: the number of terms that take one of some values passes a condition."""

from __future__ import annotations

from dataclasses import dataclass

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import views_of, with_flags
from pmp_cli.model.expressions.tree import Terms, call, total


@dataclass(eq=False)
class Count(Stated):
    terms: Terms
    counted: Terms
    condition: Condition

    kind = "count"

    def subjects(self) -> Terms:
        return [*self.terms, *self.counted, *self.condition.operands]

    def holds(self, values: Int64s) -> bool:
        counted = set(evaluate_all(self.counted, values))
        return self.condition.holds(
            sum(value in counted for value in evaluate_all(self.terms, values)), values
        )

    def build(self, builder: Builder) -> None:
        if not self.terms:
            views_of(builder, self.counted)  # They may still divide by zero.
        limits.TABLE_SIZE.check(len(self.terms) * len(self.counted))
        hits = [call("in", term, *self.counted) for term in with_flags(builder, self.terms)]
        require(builder, self.condition.on(total(hits)))
