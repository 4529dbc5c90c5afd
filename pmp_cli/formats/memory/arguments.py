"""Checking the collections that a caller gives, with errors that name the argument and the place."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.errors import InputError
from pmp_cli.kernels.text.lists import flattened
from pmp_cli.stopping import checkpoint


class WrongType(InputError, TypeError):
    """An argument is not of a kind that pmp takes."""


def rows_of(rows: Any, what: str) -> tuple[Int64s, Int64s]:
    """Rows of integers laid end to end, after the offsets at which they begin."""
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "iu":
        _check_range(int(rows.min(initial=0)), int(rows.max(initial=0)), what)
        return offsets_of(np.full(len(rows), rows.shape[1])), rows.astype(np.int64, order="C").reshape(-1)
    listed = list_of(rows, what)
    if plain := flattened(listed, bits=62):
        return plain
    listed = [list_of(row, f"{what}[{place}]") for place, row in enumerate(listed)]
    checkpoint()
    starts = offsets_of(np.fromiter(map(len, listed), np.int64, len(listed)))
    return starts, integers_of(list(chain.from_iterable(listed)), what, starts)


def integers_of(values: list[Any], where: str, starts: Int64s | None = None, bits: int = 62) -> Int64s:
    """NumPy alone would take 1.5, True or "1" for 1."""
    wrong = {kind for kind in set(map(type, values)) if kind is bool or not issubclass(kind, Integral)}
    if wrong:
        at = next(at for at, value in enumerate(values) if type(value) in wrong)
        row = "" if starts is None else f"[{row_of(starts, at)}]"
        raise WrongType(f"{where}{row} holds {values[at]!r}, which is not an integer")
    _check_range(int(min(values, default=0)), int(max(values, default=0)), where, bits)
    return np.array(values, np.int64)


def _check_range(lowest: int, highest: int, where: str, bits: int = 62) -> None:
    if max(-lowest, highest) >> bits:
        raise InputError(f"{where} holds an integer of 2^{bits} or more in magnitude")


def row_of(starts: Int64s, at: int) -> int:
    return int(np.searchsorted(starts, at, side="right")) - 1


def count_of(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{what} must be an integer of at least 0, not {value!r}")
    return int(value)


def list_of(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable) or getattr(items, "ndim", 1) == 0:
        raise WrongType(f"{what} must be a list or another collection, not {type(items).__name__}")
    if is_frame(items):  # Which would list its headings.
        raise WrongType(f"{what} must be a list or an array, not a data frame; pass its to_numpy()")
    return list(items)


def is_frame(thing: Any) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "to_numpy")


def index_of(labels: list[Any], what: str) -> dict[Any, int]:
    try:
        index = {label: place for place, label in enumerate(labels)}
    except TypeError as error:
        raise InputError(f"{what} must be hashable: {error}") from None
    if len(index) < len(labels):
        repeated = next(label for place, label in enumerate(labels) if index[label] != place)
        raise InputError(f"{what} holds {repeated!r} twice")
    return index


def look_up(labels: Any, index: Mapping[Any, int], where: str) -> list[int]:
    found = []
    for label in list_of(labels, where):
        try:
            found.append(index[label])
        except (KeyError, TypeError):
            raise InputError(f"{where} names {label!r}, which is not declared") from None
    return found


def weights_of(given: Any, where: str) -> Any:
    """An array of 64-bit integers if they are all integers, and else of finite floats."""
    try:
        weights = np.asarray(given)
        if weights.dtype.kind not in "biufO":
            raise TypeError(f"these are {weights.dtype.name}")
        whole = weights.dtype.kind in "biu" and weights.max(initial=0) < 2**63
        weights = weights.astype(np.int64 if whole else float)
    except (TypeError, ValueError, OverflowError) as error:
        raise WrongType(f"{where} must hold real numbers: {error}") from None
    if not np.isfinite(weights).all():
        raise InputError(f"{where} must hold finite numbers, not {weights[~np.isfinite(weights)][0]}")
    return weights


def require_square(matrix: Any) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix of shape {matrix.shape} is not square")
