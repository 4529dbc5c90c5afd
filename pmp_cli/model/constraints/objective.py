"""The objective of an XCSP3 file: one operator over terms, each times its coefficient."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.lex import Lex
from pmp_cli.model.constraints.maximum import Maximum
from pmp_cli.model.constraints.minimum import Minimum
from pmp_cli.model.constraints.n_values import NValues
from pmp_cli.model.constraints.sum import ONE, WeightedSum, products
from pmp_cli.model.domains import Domains
from pmp_cli.model.expressions.builder import Builder, builder_of
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import Grid, Sum
from pmp_cli.model.expressions.terms import fold, summands, views_of
from pmp_cli.model.expressions.tree import (
    CONSTANT,
    VARIABLE,
    Expression,
    Terms,
    call,
    constant,
    flatten,
    total,
    variable,
)
from pmp_cli.model.factors import Lowering
from pmp_cli.model.objective import Objective

OPERATORS = ("sum", "product", "minimum", "maximum", "nValues", "lex")


class LinearCost(NamedTuple):
    """offset + Σ weights[i][position of variable i]. No partial sum passes 2^62 in magnitude."""

    scope: Sequence[int]  # Without repeats.
    weights: Sequence[Int64s]
    offset: int


@dataclass(eq=False)
class Aggregate(Objective):
    """A lone expression is a sum of one term.

    The cost of "lex" reads the terms as the digits of one number, so that costs compare as the lists do.
    """

    operator: str  # One of OPERATORS.
    terms: Terms  # At least one.
    coefficients: Terms
    maximize: bool = False
    domains: Domains | None = None  # They bound the digits of "lex".
    exempt: Sequence[int] = ()  # The values that "nValues" does not count.
    line: int | None = None

    kind = "aggregate"

    def cost(self, values: Int64s) -> int:
        try:
            factors = evaluate_all(self.terms, values), evaluate_all(self.coefficients, values)
        except ZeroDivisionError:
            raise InputError("the objective divides by zero", line=self.line) from None
        taken = [term * coefficient for term, coefficient in zip(*factors, strict=True)]
        match self.operator:
            case "product":
                return math.prod(taken)
            case "minimum":
                return min(taken)
            case "maximum":
                return max(taken)
            case "nValues":
                return len(set(taken).difference(self.exempt))
            case "lex":
                cost = taken[0]
                for digit, (low, radix) in zip(taken[1:], self._digits, strict=True):
                    cost = cost * radix + digit - low
                return cost
        return sum(taken)

    def reported(self, cost: int) -> int:
        """What an answer shows of a cost. For "lex" that is the first term."""
        return self._decoded(cost)[0] if self.operator == "lex" else cost

    def as_good_as(self, cost: int) -> Stated:
        """The constraint that the cost is this one or better."""
        condition = Condition("ge" if self.maximize else "le", [constant(cost)])
        bound: Stated
        if self.operator == "lex":
            bound = Lex([[self._weighted, list(map(constant, self._decoded(cost)))]], condition.operator)
        else:
            bound = self._passing(condition)
        bound.line = self.line
        return bound

    def lower_terms(self, lowering: Lowering) -> list[Grid]:
        """For each term times its coefficient, its value by the position of one variable, or of none."""
        return views_of(builder_of(lowering), self._weighted)

    def lower(self, lowering: Lowering) -> LinearCost:
        """The cost as a sum, adding whatever auxiliaries that takes. Any operator has this form.

        Raises `UnsupportedError` where it may pass 2^62. `as_good_as` still serves "lex" then.
        """
        builder = builder_of(lowering)
        if builder.hopeless:
            return LinearCost((), (), 0)
        cost = Sum()
        for view in summands(builder, fold(builder, flatten(self._expression(builder)))[0]):
            cost.add(Sum.of(view))
        return LinearCost([each for [each] in cost.parts], list(cost.parts.values()), cost.constant)

    @cached_property
    def _weighted(self) -> Terms:
        return products(self.terms, self.coefficients)

    @property
    def expression(self) -> Expression:
        """The cost as one expression."""
        if self.operator == "sum":
            return total(self._weighted)
        if self.operator == "nValues":
            from pmp_cli.model.constraints.truths import count_values  # It loads every kind of constraint.

            return count_values(self._weighted, self.exempt)
        if self.operator != "lex":
            return call("mul" if self.operator == "product" else self.operator[:3], *self._weighted)
        number = self._weighted[0]
        for digit, (low, radix) in zip(self._weighted[1:], self._digits, strict=True):
            number = call("add", call("mul", number, constant(radix)), digit, constant(-low))
        return number

    def _expression(self, builder: Builder) -> Expression:
        if self.operator in ("minimum", "maximum"):
            return self._extreme.result(builder, self._weighted)
        if self.operator != "nValues":
            return self.expression
        count = variable(builder.auxiliary(np.arange(len(self.terms) + 1)).scope[0])
        self._passing(Condition.equal_to(count)).build(builder)
        return count

    @property
    def _extreme(self) -> type[Maximum]:
        return Minimum if self.operator == "minimum" else Maximum

    def _passing(self, condition: Condition) -> Stated:
        match self.operator:
            case "product":
                return WeightedSum([call("mul", *self._weighted)], [ONE], condition)
            case "minimum" | "maximum":
                return self._extreme(self._weighted, condition)
            case "nValues":
                return NValues(self._weighted, self.exempt, condition)
        return WeightedSum(self.terms, self.coefficients, condition)

    @cached_property
    def _digits(self) -> list[tuple[int, int]]:
        """For each term but the first, a value that it cannot go below, and how many there are from it on."""
        digits = []
        for term, coefficient in zip(self.terms[1:], self.coefficients[1:], strict=True):
            corners = [a * b for a in self._bounds(term) for b in self._bounds(coefficient)]
            digits.append((min(corners), max(corners) - min(corners) + 1))
        return digits

    def _bounds(self, term: Expression) -> tuple[int, int]:
        kind, number = term[-1]
        if kind == CONSTANT:
            return number, number
        if kind == VARIABLE and self.domains is not None and (ends := self.domains.ends(number)):
            return ends
        return -(2**63), 2**63

    def _decoded(self, cost: int) -> list[int]:
        taken = []
        for low, radix in reversed(self._digits):
            cost, digit = divmod(cost, radix)
            taken.append(digit + low)
        return [cost, *reversed(taken)]
