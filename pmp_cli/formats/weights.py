"""Reading weights, which may be negative or fractional, from the places where a reader has found them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.formats import dimacs

LONGEST = 400  # Characters. The largest float has 309 digits.


def weights_at(text: bytes, spans: Iterable[Int64s], decimal_comma: bool = False) -> Floats | Int64s:
    """Each batch is [weight, (position, length)]. The position −1 stands for a weight of 1."""
    characters = np.frombuffer(text + b"1", np.uint8)
    pieces: list[Any] = [np.empty(0, np.int64)]
    for batch in filter(len, spans):
        starts, lengths = batch[:, 0] % len(characters), np.abs(batch[:, 1])
        columns = np.arange(np.clip(lengths.max(), 1, LONGEST))
        cells = characters.take(starts[:, None] + columns, mode="clip") * (columns < lengths[:, None])
        if decimal_comma:
            cells[cells == ord(",")] = ord(".")
        cells[(cells == ord("d")) | (cells == ord("D"))] = ord("e")  # As Fortran writes an exponent.
        words = cells.view(f"S{len(columns)}")[:, 0]
        numbers = _numbers(words) if lengths.max() <= LONGEST else None
        if numbers is None:
            at = next(at for at in range(len(words)) if lengths[at] > LONGEST or not _is_number(words[at]))
            found = dimacs.quoted(text[starts[at] : starts[at] + lengths[at]])
            raise dimacs.fault(text, int(starts[at]), f"expected a finite number for a weight, found {found}")
        pieces.append(numbers)
    return np.asarray(np.concatenate(pieces))


def _numbers(words: Any) -> Any:
    for kind in np.int64, np.float64:
        with suppress(ValueError, OverflowError), np.errstate(over="ignore"):
            if np.isfinite(numbers := words.astype(kind)).all():
                return numbers
    return None


def _is_number(word: bytes) -> bool:
    with suppress(ValueError):
        return math.isfinite(float(word))
    return False
