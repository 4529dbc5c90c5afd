"""Functions of a few variables, tabulated over their domains, and sums of such functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import UnsupportedError

LARGEST = 2**62


class Grid(NamedTuple):
    """A function's values by position. A *view* is a grid over one variable, or none for a constant."""

    scope: tuple[int, ...]  # Ascending.
    values: Any  # Integers or truth values, with an axis for each variable.

    @property
    def low(self) -> int:
        return int(self.values.min())

    @property
    def high(self) -> int:
        return int(self.values.max())

    @property
    def magnitude(self) -> int:
        return max(-self.low, self.high)

    def map(self, function: Callable[[Any], Any]) -> Grid:
        return Grid(self.scope, function(self.values))

    def spread(self, scope: Sequence[int]) -> Any:
        """The values, shaped to broadcast over a wider scope."""
        if len(scope) == len(self.scope):
            return self.values
        sizes = dict(zip(self.scope, self.values.shape, strict=True))
        return self.values.reshape([sizes.get(variable, 1) for variable in scope])


def joint_scope(grids: Iterable[Grid]) -> tuple[int, ...]:
    return tuple(sorted({variable for grid in grids for variable in grid.scope}))


def joint_shape(grids: Iterable[Grid]) -> list[int]:
    return list(
        {v: size for grid in grids for v, size in zip(grid.scope, grid.values.shape, strict=True)}.values()
    )


def combine(function: Callable[..., Any], *grids: Grid) -> Grid:
    """Apply an elementwise function over the joint scope."""
    scope = joint_scope(grids)
    return Grid(scope, function(*(grid.spread(scope) for grid in grids)))


def check_magnitude(magnitude: float) -> None:
    if magnitude >= LARGEST:
        raise UnsupportedError("arithmetic that may pass 2^62 is not supported")


def distinct_values(values: Any) -> Int64s:
    """Sorted, without repeats. np.unique would do, but its first call imports all of numpy.ma."""
    ordered = np.sort(np.asarray(values, np.int64), axis=None)
    keep = np.ones(len(ordered), bool)
    keep[1:] = ordered[1:] != ordered[:-1]
    return ordered[keep]


def among(values: Any, members: Sequence[int] | Int64s) -> Any:
    """Whether each value is one of `members`."""
    if not len(members):
        return np.zeros(np.shape(values), bool)
    ordered = np.sort(members)
    return ordered.take(np.searchsorted(ordered, values), mode="clip") == values


def places_in(values: Any, members: Sequence[int] | Int64s) -> Any:
    """Where each value stands among distinct `members`, or -1."""
    listed = np.array(members, np.int64)
    if not len(listed):
        return np.full(np.shape(values), -1)
    order = np.argsort(listed)
    places = order.take(listed[order].searchsorted(values), mode="clip")
    return np.where(listed[places] == values, places, -1)


class Sum:
    """A constant plus integer grids, at most one for each scope. Linear arithmetic keeps them apart."""

    __slots__ = ("constant", "magnitude", "parts")

    def __init__(self, constant: int = 0) -> None:
        check_magnitude(abs(constant))
        self.constant = constant
        self.parts: dict[tuple[int, ...], Int64s] = {}
        self.magnitude = abs(constant)  # No partial sum is larger.

    @classmethod
    def of(cls, grid: Grid, magnitude: int | None = None) -> Sum:
        if not grid.scope:
            return cls(int(grid.values))
        result = cls()
        result.parts[grid.scope] = grid.values.astype(np.int64, copy=False)
        if magnitude is None:
            magnitude = 1 if grid.values.dtype == bool else grid.magnitude
        result.magnitude = magnitude
        return result

    @property
    def grids(self) -> list[Grid]:
        return [Grid(scope, values) for scope, values in self.parts.items()]

    def add(self, other: Sum, factor: int = 1) -> Sum:
        """Add a multiple of `other` in place."""
        if factor:
            self.magnitude += abs(factor) * other.magnitude
            check_magnitude(max(self.magnitude, abs(factor)))
            self.constant += factor * other.constant
            for scope, values in other.parts.items():
                scaled = values if factor == 1 else values * factor
                self.parts[scope] = self.parts[scope] + scaled if scope in self.parts else scaled
        return self

    def minus(self, other: Sum) -> Sum:
        return Sum().add(self).add(other, -1)

    def tabulate(self) -> Grid:
        grids = self.grids
        if len(grids) == 1 and not self.constant:
            return grids[0]
        scope = joint_scope(grids)
        return Grid(scope, sum((grid.spread(scope) for grid in grids), np.int64(self.constant)))
