"""An `IntervalModel` as clauses on variables in binary, whose size follows the logarithm of a width."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int64s
from pmp_cli.csp.encoding.adders import Adders
from pmp_cli.csp.encoding.sink import FALSE as NO
from pmp_cli.csp.encoding.sink import TRUE as YES
from pmp_cli.csp.encoding.sink import Sink
from pmp_cli.model.intervals import TRUE, IntervalModel, Kind, Primitive
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl

ADDER_LITERALS = 50


def literals_of(model: IntervalModel) -> int:
    """About how many the clauses have."""
    bits = [(high - low).bit_length() for low, high in zip(model.low, model.high, strict=True)]
    adders = 0
    for kind, scope, _, weights in model.primitives:
        if kind == Kind.LINEAR:
            adders += sum(bits[view >> 1] * w.bit_count() for view, w in zip(scope[1:], weights, strict=True))
        else:
            adders += sum(bits[view >> 1] + 1 for view in scope) * (
                bits[scope[1] >> 1] if kind == Kind.PRODUCT else 1
            )
    return ADDER_LITERALS * adders


class BinaryEncoding:
    """A variable is its lower bound plus a binary number. The model has no global primitive."""

    def __init__(self, model: IntervalModel, cdcl: Cdcl) -> None:
        self.model, self.cdcl = model, cdcl
        self._sink = Sink(cdcl)
        self._adders = Adders(self._sink)
        widths = [high - low for low, high in zip(model.low, model.high, strict=True)]
        self.bits = [[cdcl.fresh() for _ in range(width.bit_length())] for width in widths]
        for bits, width in zip(self.bits, widths, strict=True):
            self._adders.at_most(bits, width)
        for primitive in model.primitives:
            checkpoint()
            self._post(primitive)
        self._flush()

    def solution(self, model: Bools) -> Int64s:
        """The values of the first variables: the constant and the factor graph's."""
        numbers = [
            sum(1 << k for k, bit in enumerate(bits) if model[bit])
            for bits in self.bits[: self.model.originals + 1]
        ]
        return np.asarray(np.add(numbers, self.model.low[: len(numbers)]), np.int64)

    def under(self, ceiling: int) -> int:
        """A literal that keeps the objective at or below the ceiling."""
        self._at_most([(1, self.model.objective)], ceiling, guard := self.cdcl.fresh())
        self._flush()
        return guard

    def _flush(self) -> None:
        self._adders.flush()
        self._sink.flush()

    def _clause(self, *literals: int) -> None:
        if YES not in literals:
            self.cdcl.add_clause([literal for literal in literals if literal != NO])

    def _literal(self, literal: int) -> int:
        bits = self.bits[literal >> 1]
        positive = bits[0] if bits else YES if self.model.low[literal >> 1] else NO
        return -positive if literal & 1 else positive

    def _post(self, primitive: Primitive) -> None:
        kind, (first, *rest), number, weights = primitive
        if kind == Kind.LINEAR:
            self._at_most(
                zip(weights, rest, strict=True), number, YES if first == TRUE else self._literal(first)
            )
        elif kind == Kind.EQUALS:
            spelled, flag = self._spelled(rest[0], number), self._literal(first)
            self._clause(flag, *(-bit for bit in spelled))
            for bit in spelled:
                self._clause(-flag, bit)
        elif kind == Kind.ELEMENT:
            for place, entry in enumerate(rest[1:], number):
                self._clause(chosen := self.cdcl.fresh(), *(-bit for bit in self._spelled(first, place)))
                self._equal(rest[0], entry, chosen)
        elif kind == Kind.MAXIMUM:
            reached = [self.cdcl.fresh() for _ in rest]
            self._clause(*reached)
            for operand, flag in zip(rest, reached, strict=True):
                self._at_most([(1, operand), (1, first ^ 1)], 0, YES)
                self._at_most([(1, operand ^ 1), (1, first)], 0, flag)
        else:
            self._product(first, *rest)

    def _spelled(self, view: int, value: int) -> list[int]:
        """Literals that all hold exactly if the variable has this value."""
        offset, bits = value - self.model.low[view >> 1], self.bits[view >> 1]
        if not 0 <= offset < 1 << len(bits):
            return [NO]
        return [bit if offset >> place & 1 else -bit for place, bit in enumerate(bits)]

    def _equal(self, first: int, second: int, guard: int) -> None:
        if not self.bits[second >> 1]:
            for bit in self._spelled(first, self.model.low[second >> 1]):
                self._clause(-guard, bit)
        elif first != second:
            for side in 0, 1:
                self._at_most([(1, first ^ side), (1, second ^ side ^ 1)], 0, guard)

    def _terms(self, views: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        """Weighted views as weighted literals."""
        terms = []
        for weight, view in views:
            weight *= 1 - 2 * (view & 1)
            terms.append((weight * self.model.low[view >> 1], YES))
            terms += [(weight << place, bit) for place, bit in enumerate(self.bits[view >> 1])]
        return terms

    def _product(self, result: int, x: int, y: int) -> None:
        terms = self._terms([(-1, result)])
        for (a, first), (b, second) in product(self._terms([(1, x)]), self._terms([(1, y)])):
            terms.append((a * b, self._adders.added(first, second, NO)[1]))
        for sign in 1, -1:
            self._sum_at_most([(sign * weight, bit) for weight, bit in terms], 0, YES)

    def _at_most(self, views: Iterable[tuple[int, int]], limit: int, guard: int) -> None:
        self._sum_at_most(self._terms(views), limit, guard)

    def _sum_at_most(self, terms: Sequence[tuple[int, int]], limit: int, guard: int) -> None:
        limit -= sum(weight for weight, bit in terms if bit == YES or (weight < 0 and bit != NO))
        terms = [(abs(w), bit if w > 0 else -bit) for w, bit in terms if w and abs(bit) != YES]
        most = sum(weight for weight, _ in terms)
        if limit < 0:
            self._clause(-guard)
        elif limit < most and all(most - weight <= limit for weight, _ in terms):
            self._clause(-guard, *(-bit for _, bit in terms))
        elif most > limit:
            self._adders.at_most(self._adders.weighted_sum(terms, most), limit, guard)
