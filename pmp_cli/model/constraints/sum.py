"""sum: a weighted sum passes a condition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.group import Groupable
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import with_flags
from pmp_cli.model.expressions.tree import Expression, Terms, call, constant, rename, total

ONE = constant(1)


@dataclass(eq=False)
class WeightedSum(Groupable):
    terms: Terms
    coefficients: Terms
    condition: Condition

    kind = "sum"

    def subjects(self) -> Terms:
        return [*self.terms, *self.coefficients, *self.condition.operands]

    def renamed(self, terms: Mapping[int, Expression]) -> WeightedSum:
        listed, coefficients, operands = (
            [rename(term, terms) for term in each]
            for each in (self.terms, self.coefficients, self.condition.operands)
        )
        return WeightedSum(listed, coefficients, Condition(self.condition.operator, operands))

    def holds(self, values: Int64s) -> bool:
        pairs = zip(evaluate_all(self.terms, values), evaluate_all(self.coefficients, values), strict=True)
        return self.condition.holds(sum(term * coefficient for term, coefficient in pairs), values)

    def build(self, builder: Builder) -> None:
        terms = products(with_flags(builder, self.terms), self.coefficients)
        require(builder, self.condition.on(total(terms)))


def products(terms: Terms, coefficients: Terms) -> Terms:
    pairs = zip(terms, coefficients, strict=True)
    return [term if coefficient == ONE else call("mul", coefficient, term) for term, coefficient in pairs]
