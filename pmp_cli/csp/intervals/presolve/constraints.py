"""Each constraint as primitives. Those that have no rule here go by their truth as an expression."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import comb

from pmp_cli.csp.intervals.presolve.builder import (
    NO_VALUE,
    IntervalBuilder,
    combined,
    minus,
    negation,
    number,
    summed,
)
from pmp_cli.csp.intervals.presolve.expressions import require, value_of
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.constraints.all_different import AllDifferent
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.bin_packing import UsedBins
from pmp_cli.model.constraints.channel import Channel
from pmp_cli.model.constraints.circuit import Circuit
from pmp_cli.model.constraints.cumulative import Cumulative
from pmp_cli.model.constraints.element import Element, MatrixElement
from pmp_cli.model.constraints.logic import Logic
from pmp_cli.model.constraints.n_values import NValues
from pmp_cli.model.constraints.no_overlap import NoOverlap
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.constraints.truths import Naming, truth_of
from pmp_cli.model.expressions.evaluation import OVERFLOW
from pmp_cli.model.expressions.tree import Expression, Terms, call, variable
from pmp_cli.model.factors import ANY
from pmp_cli.model.intervals import LARGEST, Kind, Linear

# With up to this many pairs of intervals in all, noOverlap has a variable for the order of each. They serve
# the search better than time-tabling does, but take long to make.
MOST_ORDERS = 6000


class Flattener:
    def __init__(self, builder: IntervalBuilder, constraints: Sequence[Stated]) -> None:
        self.builder = builder
        self.orders = (
            sum(comb(len(c.origins), 2) for c in constraints if isinstance(c, NoOverlap)) <= MOST_ORDERS
        )
        self.starts: set[int] = set()  # The variables that say when a task starts or where a box lies.
        self.names = Naming(self.leaf, lambda kind, terms: self.leaf(call(kind.kind[:3], *terms)))

    def value(self, term: Expression) -> Linear:
        return value_of(self.builder, term)

    def values(self, terms: Terms) -> list[Linear]:
        return list(map(self.value, terms))

    def leaf(self, term: Expression) -> Expression:
        return variable(self.builder.variable(self.value(term)) - 1)

    def post(self, c: Stated) -> None:
        b = self.builder
        match c:
            case Logic(operator="and"):
                for member in c.members:
                    self.post(member)
            case AllDifferent():
                for group in filter(None, c.groups):
                    b.add(Kind.DISTINCT, b.views(self._unless_exempt(self.values(group), c.exempt)))
            case NValues() if c.terms and not c.exempt:
                require(b, c.condition.on(variable(self._count_values(self.values(c.terms)) - 1)))
            case UsedBins() if c.terms and c.condition.operator in ("le", "lt") and min(c.sizes) >= 0:
                capacity = summed([self.value(c.condition.operands[0])], -(c.condition.operator == "lt"))
                lengths, heights = [number(1)] * len(c.terms), list(map(number, c.sizes))
                self._resource(capacity, self.values(c.terms), lengths, heights, implied=False)
            case Table() if c.relation.supports:
                rows = c.relation.tuples
                self._table([{index + 1: 1} for index in c.scope], rows.tolist())
            case Element(rank="any") if c.index is not None:
                self._element(summed([self.value(c.index)], -c.start), self.values(c.entries), c.condition)
            case MatrixElement():
                self._matrix_element(c)
            case Channel():
                second = self.values(c.second)
                for place, form in enumerate(self.values(c.first), c.starts[0]):
                    b.element(summed([form], -c.starts[1]), second, number(place))
                self._channel_back(c, second)
            case Circuit():
                self._circuit(c)
            case Cumulative() if c.condition.operator in ("le", "lt") and self._at_least(c.heights, 0):
                self._cumulative(c)
            case NoOverlap() if self._at_least([side for sides in c.lengths for side in sides], 0):
                self._no_overlap(c)
            case _:
                require(b, truth_of(c, self.names))

    def _at_least(self, terms: Terms, least: int) -> bool:
        return all(self.builder.bounds(form)[0] >= least for form in self.values(terms))

    def _unless_exempt(self, forms: list[Linear], exempt: Sequence[int]) -> list[Linear]:
        """In place of an exempt value, each form takes one that no other can."""
        b, replaced = self.builder, []
        for unique, form in enumerate(forms, 1 + max(b.bounds(form)[1] for form in forms)) if exempt else ():
            is_exempt = summed(b.is_zero(summed([form], -value)) for value in set(exempt))
            replaced.append(b.element(is_exempt, [form, number(unique)]))
        return replaced or forms

    def _count_values(self, forms: list[Linear]) -> int:
        """A variable for the number of distinct values."""
        b = self.builder
        count = b.new(1, len(forms))
        b.definitions[count] = {}
        b.add(Kind.VALUES, [2 * count, *b.views(forms)])
        return count

    def _table(self, columns: Sequence[Linear], rows: Sequence[Sequence[int]]) -> Linear:
        """Require one of the rows, and return its number."""
        b, bounds = self.builder, list(map(self.builder.bounds, columns))
        row, defined = {b.new(0, len(rows) - 1): 1}, len(b.definitions)
        for place, (column, (low, high)) in enumerate(zip(columns, bounds, strict=True)):
            entries = (each[place] for each in rows)
            b.element(
                row, [column if v == ANY else number(min(max(v, low - 1), high + 1)) for v in entries], column
            )
        while len(b.definitions) > defined:  # The row follows from the columns, not they from it.
            b.definitions.popitem()
        return row

    def _element(self, index: Linear, entries: Sequence[Linear], condition: Condition) -> None:
        b = self.builder
        if condition.operator == "eq":
            b.element(index, entries, self.value(condition.operands[0]))
        else:
            require(b, condition.on(variable(b.variable(b.element(index, entries)) - 1)))

    def _matrix_element(self, c: MatrixElement) -> None:
        indices = [
            summed([self.value(term)], -start) for term, start in zip(c.indices, c.starts, strict=True)
        ]
        (top, bottom), (left, right) = map(self.builder.bounds, indices)
        rows = list(map(self.values, c.rows))
        cells = [(i, j) for i, row in enumerate(rows) for j in range(len(row))]
        cells = [(i, j) for i, j in cells if top <= i <= bottom and left <= j <= right]
        if not cells:
            raise Refuted(NO_VALUE)
        if top == bottom or left == right:
            index = minus(summed(indices), number(sum(cells[0])))
            if len(cells) < sum(cells[-1]) - sum(cells[0]) + 1:  # Rows of different lengths leave gaps.
                index = self._table(indices, cells)
        else:
            index = self._table(indices, cells)
        self._element(index, [rows[i][j] for i, j in cells], c.condition)

    def _channel_back(self, c: Channel, second: Sequence[Linear]) -> None:
        """What the elements imply, and would not propagate."""
        b, first = self.builder, self.values(c.first)
        if first:
            b.add(Kind.DISTINCT, b.views(first))
        for place, form in enumerate(second if len(first) == len(second) else (), c.starts[1]):
            b.element(summed([form], -c.starts[0]), first, number(place))

    def _circuit(self, c: Circuit) -> None:
        b, views = self.builder, self.builder.views(self.values(c.successors))
        stays = []
        for node, view in enumerate(views, c.start):
            b.require_at_most(minus(number(c.start), {view >> 1: 1}))
            b.require_at_most(minus({view >> 1: 1}, number(c.start + len(views) - 1)))
            stays.append(b.is_zero(summed([{view >> 1: 1}], -node)))
        b.require_at_most(summed(stays, 2 - len(views)))
        if c.size is not None:
            b.require_zero(summed((*stays, self.value(c.size)), -len(views)))
        b.add(Kind.DISTINCT, views)
        b.add(Kind.CIRCUIT, views, c.start)

    def _cumulative(self, c: Cumulative) -> None:
        b, starts, lengths = self.builder, self.values(c.origins), self.values(c.lengths)
        for start, length, end in zip(starts, lengths, c.ends, strict=True):
            if end is not None:
                b.require_zero(minus(summed((start, length)), self.value(end)))
        capacity = summed([self.value(c.condition.operands[0])], -(c.condition.operator == "lt"))
        self._resource(capacity, starts, lengths, self.values(c.heights), implied=False)

    def _resource(self, capacity: Linear, *columns: Sequence[Linear], implied: bool) -> None:
        """The columns are the starts, the lengths and the heights."""
        b = self.builder
        b.require_at_most(combined((-1, capacity)))
        self.starts.update(variable for start in columns[0] for variable in start)
        tasks = [task for task in zip(*columns, strict=True) if all(b.bounds(f)[1] > 0 for f in task[1:])]
        if sum(max(map(abs, b.bounds(form))) for task in tasks for form in task[1:]) >= LARGEST:
            raise UnsupportedError(OVERFLOW)
        if tasks:
            b.add(Kind.CUMULATIVE, b.views([capacity, *(form for task in tasks for form in task)]), implied)

    def _no_overlap(self, c: NoOverlap) -> None:
        b, corners, sides = self.builder, list(map(self.values, c.origins)), list(map(self.values, c.lengths))
        self.starts.update(variable for corner in corners for start in corner for variable in start)
        solid = self._at_least([side for each in c.lengths for side in each], 1)
        if corners and len(corners[0]) == 1:
            alone = not self.orders and (solid or c.zero_ignored)
            columns = [[row[0] for row in rows] for rows in (corners, sides)]
            if alone or self.orders:
                self._resource(number(1), *columns, [number(1)] * len(corners), implied=not alone)
            if alone:
                return
        empty = [b.any_of([b.is_zero(side) for side in box if c.zero_ignored]) for box in sides]
        for i, j in combinations(range(len(corners)), 2):
            gaps = [
                minus(summed((corners[first][axis], sides[first][axis])), corners[second][axis])
                for axis in range(len(corners[i]))
                for first, second in ((i, j), (j, i))
            ]
            ways = [empty[i], empty[j], *map(b.is_at_most, gaps[:-1])]
            if len(gaps) == 2:
                b.require_at_most(gaps[-1], b.at_most(summed(ways)))
            else:
                b.require_at_most(negation(summed((*ways, *map(b.is_at_most, gaps[-1:])))))
