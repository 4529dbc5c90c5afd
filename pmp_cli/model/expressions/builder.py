"""Turns grids into factors, sharing equal arrays and equal auxiliary variables across constraints."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, proxy

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.classes import Classes
from pmp_cli.model.expressions.grids import Grid, among, check_magnitude, distinct_values
from pmp_cli.model.expressions.tree import Expression
from pmp_cli.model.factors import (
    ANY,
    DenseFactor,
    DistinctFactor,
    Factor,
    LinearFactor,
    Lowering,
    Relation,
    TableFactor,
)

BOOLEAN = np.arange(2, dtype=np.int64)
BOOLEAN.flags.writeable = False


class Builder:
    """What the constraints of one lowering have in common."""

    def __init__(self, lowering: Lowering) -> None:
        self.lowering: Lowering = proxy(lowering)  # A strong reference would keep both alive for ever.
        self.hopeless = not all(map(len, lowering.domains))
        self.memo: dict[Hashable, Any] = {}  # A key may hold the id of a domain or of a shared array.
        self.log: list[Factor] = []  # The latest factors emitted, for those who would repeat them.
        self.views: dict[Expression, Grid] = {}  # Of the terms lowered so far.
        self._arrays: dict[Hashable, Any] = {}
        self._shared: set[int] = set()
        self._entries = 0
        self._most_entries = limits.MESSAGE_SIZE.value

    @cached_property
    def domain_numbers(self) -> Int64s:
        """For each variable of the file, a number that only those with the same domain share."""
        return Classes.of(map(id, self.lowering.domains)).which

    def share(self, array: Any) -> Any:
        """The one read-only array with these contents."""
        if id(array) in self._shared:
            return array
        content = array.tobytes()
        key = (array.dtype.char, array.shape, content)
        if (shared := self._arrays.get(key)) is None:
            self.spend(array.size)
            shared = self._arrays[key] = np.frombuffer(content, array.dtype).reshape(array.shape)
            self._shared.add(id(shared))
        return shared

    def spend(self, entries: int) -> None:
        """Count entries about to be stored against the limit for the whole problem."""
        self._entries += entries
        if self._entries > self._most_entries:
            limits.MESSAGE_SIZE.check(self._entries)

    def emit(self, factor: Factor) -> None:
        self.log.append(factor)
        if not isinstance(factor, DenseFactor) or len(factor.scope) > 1:
            self.lowering.add(factor)
        elif factor.scope:
            self.lowering.restrict(factor.scope[0], factor.allowed)
        else:
            self.lowering.fail()

    def fail(self) -> None:
        self.emit(DenseFactor((), np.zeros((), bool)))

    def allow(self, truth: Grid) -> None:
        """Require a grid of truth values to be true."""
        if truth.values.all():
            return
        if truth.values.any():
            self.emit(DenseFactor(truth.scope, self.share(truth.values)))
        else:
            self.fail()

    def table(self, scope: Sequence[int], tuples: Int64s, supports: bool = True) -> None:
        shared = self.share(tuples)
        relation = self.memo.setdefault(("relation", id(shared), supports), Relation(shared, supports))
        self.emit(TableFactor(scope, relation))

    def tuples_at(self, grid: Grid, cells: Any) -> list[Int64s]:
        """The values of each variable at these flat places of a grid."""
        positions = np.unravel_index(cells, grid.values.shape)
        return [self.lowering.domain(v)[at] for v, at in zip(grid.scope, positions, strict=True)]

    def auxiliary(self, values: Int64s) -> Grid:
        """The view of a new variable over sorted, distinct `values`."""
        values = self.share(values)
        return Grid((self.lowering.auxiliary(values),), values)

    def view(self, grid: Grid) -> Grid:
        """An integer view equal to `grid`, through an auxiliary variable if it spans several."""
        if len(grid.scope) <= 1:
            return Grid(grid.scope, grid.values.astype(np.int64, copy=False))
        grid = grid.map(self.share)
        key = ("grid", grid.scope, id(grid.values))
        if key not in self.memo:
            self.memo[key] = self._define(grid)
        view: Grid = self.memo[key]
        return view

    def _define(self, grid: Grid) -> Grid:
        key = ("values", id(self.share(grid.values)))
        if key not in self.memo:
            values = self.share(distinct_values(grid.values))
            self.memo[key] = (
                values,
                self.share(grid.values[..., None] == values) if len(values) == 2 else None,
            )
        values, truth_table = self.memo[key]
        if len(values) == 1:
            return Grid((), values[0])
        result = self.auxiliary(values)
        scope = grid.scope + result.scope
        if truth_table is not None:
            self.emit(DenseFactor(scope, truth_table))
        else:
            columns = self.tuples_at(grid, np.arange(grid.values.size))
            self.table(scope, np.column_stack([*columns, grid.values.ravel()]))
        return result

    def indicator(self, view: Grid, value: int, weight: int = 1) -> Grid:
        """The view that is `weight` where `view` equals `value`, and 0 elsewhere."""
        key = ("indicator", id(self.share(view.values)), value, weight)
        if key not in self.memo:
            self.memo[key] = self.share((view.values == value) * np.int64(weight))
        return Grid(view.scope, self.memo[key])

    def copy(self, view: Grid) -> Grid:
        """The same view over a new variable, for a factor whose scope would otherwise repeat one."""
        return self._define(view)

    def linear(self, views: Sequence[Grid], low: int | None, high: int | None) -> None:
        """Require low ≤ Σ views ≤ high, where None is no bound."""
        weights: dict[int, Int64s] = {}
        shift = 0
        for scope, values in views:
            if not scope:
                shift += int(values)
            else:
                weights[scope[0]] = weights[scope[0]] + values if scope[0] in weights else values
        least = most = magnitude = 0
        for variable, values in list(weights.items()):
            weights[variable] = values = self.share(values)
            lowest, highest = self._bounds(values)
            magnitude += max(-lowest, highest)
            if lowest == highest:
                shift += lowest
                del weights[variable]
            else:
                least, most = least + lowest, most + highest
        check_magnitude(magnitude)
        low = least if low is None else max(least, low - shift)
        high = most if high is None else min(most, high - shift)
        if low > high:
            self.fail()
        elif len(weights) == 1:
            [(variable, values)] = weights.items()
            self.allow(Grid((variable,), (low <= values) & (values <= high)))
        elif (low, high) != (least, most):
            self.spend(len(weights))
            self.emit(LinearFactor(tuple(weights), tuple(weights.values()), low, high))

    def _bounds(self, shared: Int64s) -> tuple[int, int]:
        key = ("bounds", id(shared))
        if key not in self.memo:
            self.memo[key] = int(shared.min()), int(shared.max())
        bounds: tuple[int, int] = self.memo[key]
        return bounds

    def distinct(self, views: Sequence[Grid]) -> None:
        """Require views to differ wherever they are not ANY."""
        taken = [int(view.values) for view in views if not view.scope and view.values != ANY]
        if len(set(taken)) < len(taken):
            self.fail()
        labels: dict[int, Int64s] = {}
        for view in views:
            if view.scope and taken:
                self.allow(Grid(view.scope, ~among(view.values, taken)))
            if view.scope and view.scope[0] in labels:
                self.allow(Grid(view.scope, (view.values != labels[view.scope[0]]) | (view.values == ANY)))
                domain = self.lowering.domain(view.scope[0])
                view = Grid(self.copy(Grid(view.scope, domain)).scope, view.values)
            if view.scope:
                plain = view.values is self.lowering.domain(view.scope[0])
                labels[view.scope[0]] = view.values if plain else self.share(view.values)
        if len(labels) > 1:
            self.emit(DistinctFactor(tuple(labels), tuple(labels.values())))


def check_table(shape: Sequence[int]) -> None:
    limits.TABLE_SIZE.check(math.prod(shape))


_builders: WeakKeyDictionary[Lowering, Builder] = WeakKeyDictionary()


def builder_of(lowering: Lowering) -> Builder:
    if (builder := _builders.get(lowering)) is None:
        builder = _builders[lowering] = Builder(lowering)
    return builder
