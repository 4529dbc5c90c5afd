"""element: the entry of a list or a matrix at an index passes a condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.diagrams import DEAD, DONE, MOST_ARCS, START, arcs_of
from pmp_cli.model.expressions.evaluation import evaluate, evaluate_all
from pmp_cli.model.expressions.grids import Grid, Sum, among, combine, distinct_values, places_in
from pmp_cli.model.expressions.predicates import require, require_call
from pmp_cli.model.expressions.terms import apply, fits, view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms, any_of, call, constant, constant_of
from pmp_cli.model.factors import DiagramFactor
from pmp_cli.stopping import checkpoint

# One diagram over a larger matrix is slow to propagate, and its clauses teach CDCL little.
MOST_CELLS = 25


@dataclass(eq=False)
class Element(Stated):
    entries: Terms
    index: Expression | None  # Without one, any entry will do.
    start: int  # The index of the first entry.
    rank: str  # Whether the index must be the "first" or "last" one that passes, or "any".
    condition: Condition

    kind = "element"

    def subjects(self) -> Terms:
        return [self.index or (), *self.condition.operands, *self.entries]

    def holds(self, values: Int64s) -> bool:
        entries = evaluate_all(self.entries, values)
        passing = [self.start + i for i, entry in enumerate(entries) if self.condition.holds(entry, values)]
        if self.index is None:
            return bool(passing)
        return (
            evaluate(self.index, values)
            in {"any": passing, "first": passing[:1], "last": passing[-1:]}[self.rank]
        )

    def build(self, builder: Builder) -> None:
        if self.index is None:
            require(builder, any_of([self.condition.on(entry) for entry in self.entries]))
            return
        offset = call("sub", self.index, constant(self.start))
        look_up(builder, views_of(builder, self.entries), view_of(builder, offset), self.condition)
        if self.rank != "any":
            for place, entry in enumerate(self.entries):
                chosen_elsewhere = call("le" if self.rank == "first" else "ge", offset, constant(place))
                require(builder, call("imp", self.condition.on(entry), chosen_elsewhere))


@dataclass(eq=False)
class MatrixElement(Stated):
    rows: Sequence[Terms]
    indices: Terms  # Of the row and of the column.
    starts: tuple[int, int]
    condition: Condition

    kind = "element"

    def subjects(self) -> Terms:
        return [*self.indices, *self.condition.operands, *(entry for row in self.rows for entry in row)]

    def holds(self, values: Int64s) -> bool:
        rows = [evaluate_all(row, values) for row in self.rows]
        i, j = (
            evaluate(index, values) - start for index, start in zip(self.indices, self.starts, strict=True)
        )
        return 0 <= i < len(rows) and 0 <= j < len(rows[i]) and self.condition.holds(rows[i][j], values)

    def build(self, builder: Builder) -> None:
        width = len(self.rows[0]) if self.rows else 0
        i, j = (
            call("sub", index, constant(start))
            for index, start in zip(self.indices, self.starts, strict=True)
        )
        require(builder, call("within", j, constant(0), constant(width - 1)))
        if width and (table := self._constants(builder)) is not None:
            require(builder, call("within", i, constant(0), constant(len(table) - 1)))
            places = [view_of(builder, index) for index in (i, j)]
            if fits(places):  # Then no variable is needed for the pair of indices.
                entry = combine(lambda row, column: table.take(row * width + column, mode="clip"), *places)
                self.condition.impose(builder, entry)
                return
        entries = [view for row in self.rows for view in views_of(builder, row)]
        look_up(
            builder,
            entries,
            view_of(builder, call("add", call("mul", i, constant(width)), j)),
            self.condition,
            apart=len(entries) > MOST_CELLS,
        )

    def _constants(self, builder: Builder) -> Int64s | None:
        """The matrix, if it holds only constants. A group shares its rows."""
        key = ("matrix", id(self.rows))
        if key not in builder.memo:
            rows = [list(map(constant_of, row)) for row in self.rows]
            table = None if any(None in row for row in rows) else np.array(rows, np.int64)
            builder.memo[key] = self.rows, table  # The rows keep their id.
        found: Int64s | None = builder.memo[key][1]
        return found


def look_up(
    builder: Builder, entries: Sequence[Grid], index: Grid, condition: Condition, apart: bool = False
) -> None:
    """Require the entry at `index`, from 0, to exist and to pass. `apart` asks for a factor for each."""
    builder.allow(index.map(lambda places: (places >= 0) & (places < len(entries))))
    indices = distinct_values(index.values)
    places = indices[(indices >= 0) & (indices < len(entries))].tolist()
    if not places:
        return
    if not any(entries[place].scope for place in places):
        table = np.zeros(len(entries), np.int64) + entries[places[0]].values
        table[places] = [entries[place].values for place in places]
        condition.impose(builder, index.map(lambda at: table.take(at, mode="clip")))
        return
    possible = distinct_values(np.concatenate([entries[place].values.ravel() for place in places]))
    arcs = sum(entries[place].values.size for place in places) * (len(places) + len(possible))
    if arcs <= MOST_ARCS and not apart:  # One diagram over all the entries is exact.
        _look_among(builder, entries, index, places, condition, possible)
        return
    index, result = index.map(builder.share), condition.subject(builder, possible).map(builder.share)
    for place in places:
        checkpoint()
        _equal_if(builder, builder.indicator(index, place), entries[place], result)


def _look_among(
    builder: Builder,
    entries: Sequence[Grid],
    index: Grid,
    places: Sequence[int],
    condition: Condition,
    possible: Int64s,
) -> None:
    """The state is DONE plus the index until that entry is read, and then its value, which is far higher."""

    def transition(place: int, states: Any, values: Any) -> Any:
        if place == 0:
            return np.where(among(values, places), DONE + np.clip(values, 0, len(entries)), DEAD)
        return np.where(states == DONE + places[place - 1], values, states)

    views = [index, *(entries[place] for place in places)]
    condition.unroll(builder, views, START, transition, possible, ("element", *places))


def _equal_if(builder: Builder, chosen: Grid, entry: Grid, result: Grid) -> None:
    """Require the entry to equal the result where `chosen` is 1, in arcs linear in the domains."""
    scope = chosen.scope + entry.scope + result.scope
    if len(set(scope)) < 3:
        equal = apply(builder, "eq", [Sum.of(entry), Sum.of(result)])
        require_call(builder, "imp", [Sum.of(chosen), equal], wanted=True)
        return
    key = ("equal if", id(builder.share(entry.values)), id(result.values))
    if key not in builder.memo:
        # In the last layer, node 0 takes any result and node k only the kth common value.
        common = distinct_values(entry.values[among(entry.values, result.values)])
        leaving, arriving = (places_in(view.values, common) + 1 for view in (entry, result))
        entries, results = np.arange(len(leaving)), np.arange(len(arriving))
        layers = (
            [arcs_of(0, entries, 0), arcs_of(1, entries, leaving)[leaving > 0]],
            [arcs_of(0, results, 0), arcs_of(arriving, results, 0)[arriving > 0]],
        )
        builder.memo[key] = [builder.share(np.concatenate(arcs)) for arcs in layers]
    builder.spend(2 * (entry.values.size + result.values.size))
    first = builder.share(arcs_of(0, np.arange(chosen.values.size), chosen.values))
    builder.emit(DiagramFactor(scope, [first, *builder.memo[key]]))
