"""How a problem names its variables and values."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError

Format: TypeAlias = str  # A key of some row's `titles` in the table of formats.
Assignment: TypeAlias = list[int] | dict[str, int | str]


@dataclass(frozen=True)
class Notation:
    """Variables go by name, as in XCSP and edge lists.

    Inside pmp, variables count from 0 and values are integers: 0 and 1 in a formula, colors from 1.
    """

    format: Format
    names: Sequence[Any] = ()  # Every variable, in order. Without them, variables are numbered from 1.
    symbols: Mapping[int, Sequence[str]] = field(default_factory=dict)  # Value v of i is symbols[i][v].

    def variable(self, index: int) -> str:
        return str(self.names[index]) if self.names else str(index + 1)

    def value(self, index: int, value: int) -> int | str:
        return self.symbols[index][value] if index in self.symbols else value

    def assignment(self, values: Int64s) -> Assignment:
        return self.by_name(values)

    def by_name(self, values: Int64s) -> dict[Any, Any]:
        """Each variable's value, under its name, its number, or the node that the caller gave."""
        listed: list[Any] = values.tolist()
        for index in self.symbols:
            listed[index] = self.symbols[index][listed[index]]
        return dict(zip(self._keys(len(listed)), listed, strict=True))

    def values_of(self, given: Any) -> Int64s:
        """One value for each variable, from a result, an assignment, a dict like `by_name`, or the values."""
        if isinstance(given, Mapping):
            return _integers(self._in_order(given))
        if hasattr(given, "assignment"):
            if given.values is None:
                raise InputError(f"the result is {given.status}, with no solution to check")
            given = given.values
        return _integers(given)

    def _keys(self, count: int) -> Iterable[Hashable]:
        return self.names or range(1, count + 1)

    def _in_order(self, given: Mapping[Any, Any]) -> list[Any]:
        keys = list(self._keys(len(given)))
        if missing := [key for key in keys if key not in given]:
            raise InputError(f"variable {missing[0]} has no value")
        if len(given) > len(keys):
            known = set(keys)
            raise InputError(f"there is no variable {next(key for key in given if key not in known)}")
        listed = [given[key] for key in keys]
        for index in self.symbols:
            if listed[index] not in self.symbols[index]:
                raise InputError(f"{listed[index]!r} is not a value of {keys[index]}")
            listed[index] = self.symbols[index].index(listed[index])
        return listed


class ListNotation(Notation):
    """An assignment lists the values in the order of the variables, as for a DIMACS graph."""

    def assignment(self, values: Int64s) -> Assignment:
        return list(values.tolist())


class LiteralNotation(Notation):
    """An assignment lists the true literals."""

    def value(self, index: int, value: int) -> int | str:
        return "true" if value else "false"

    def assignment(self, values: Int64s) -> Assignment:
        return list(true_literals(values).tolist())

    def by_name(self, values: Int64s) -> dict[Any, Any]:
        return dict(enumerate((values == 1).tolist(), 1))

    def values_of(self, given: Any) -> Int64s:
        """Numbers that name each variable once are literals. Only [1] could be both, with one meaning."""
        numbers = super().values_of(given)
        if isinstance(given, Mapping) or numbers.ndim != 1 or not (numbers >> 1).any():
            return numbers
        literals = numbers[:-1] if numbers[-1] == 0 else numbers
        literals = literals[np.argsort(np.abs(literals))]
        if np.array_equal(np.abs(literals), np.arange(1, len(literals) + 1)):
            return (literals > 0).astype(np.int64)
        return numbers


def true_literals(values: Int64s) -> Int64s:
    return np.arange(1, len(values) + 1) * (2 * values - 1)


def _integers(values: Any) -> Int64s:
    try:
        return np.asarray(values, np.int64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"expected a result, an assignment, a dict or integer values: {error}") from None
