"""The names of XCSP3 variables: arrays, their cells, and compact lists such as `x[2][1..3][]`."""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats.xcsp.document import shown
from pmp_cli.formats.xcsp.numbers import bounds

HOLE = -1
INDICES = re.compile(r"(?:\[[^\[\]]*\])+")
_CELL = re.compile(r"([^\[]+)\[([0-9]{1,9}(?:\]\[[0-9]{1,9})*)\]")


@dataclass(eq=False)
class Declaration:
    """An array, or a variable as an array of no dimensions. Its variables are numbered in row order."""

    name: str
    shape: tuple[int, ...]
    first: int
    domain: int | Int32s  # One domain number for all, or one for each cell, which may be HOLE.
    symbolic: bool

    def __post_init__(self) -> None:
        # The flat places of the cells that hold a variable, where some may not.
        self.cells = None if isinstance(self.domain, int) else np.flatnonzero(self.domain != HOLE)
        self.count = math.prod(self.shape) if self.cells is None else len(self.cells)

    def variables_at(self, places: Int64s) -> Int64s:
        if self.cells is None or isinstance(self.domain, int):
            return self.first + places
        return np.where(self.domain[places] == HOLE, HOLE, self.first + self.cells.searchsorted(places))


def select(word: str, shape: Sequence[int]) -> Int64s:
    """The flat places that `x[2][1..3][]` selects, with an axis for each index that is not one number."""
    indices = word[word.find("[") :] if "[" in word else ""
    if indices and not INDICES.fullmatch(indices):
        raise InputError(f"malformed indices in {shown(word)}")
    pieces = indices[1:-1].split("][") if indices else []
    if len(pieces) != len(shape):
        raise InputError(f"{shown(word)} has {len(pieces)} indices for {len(shape)} dimensions")
    offset, stride = 0, math.prod(shape)
    places = np.zeros((), np.int64)
    for piece, size in zip(pieces, shape, strict=True):
        stride //= size
        low, high = bounds(piece) if piece else (0, size - 1)
        if low < 0 or high >= size:
            raise InputError(f"{shown(word)} lies outside its array")
        offset += low * stride
        if not piece or ".." in piece:
            places = places[..., None] + np.arange(high - low + 1) * stride
    return np.asarray(places + offset)


class Names(Sequence[str]):
    """Every variable's name, spelled on demand: an array of millions is declared in a few bytes."""

    def __init__(self, declarations: Sequence[Declaration]) -> None:
        self.declarations = {declaration.name: declaration for declaration in declarations}
        self._filled = [declaration for declaration in declarations if declaration.count]
        self._firsts = [declaration.first for declaration in self._filled]

    def __len__(self) -> int:
        return self._filled[-1].first + self._filled[-1].count if self._filled else 0

    def declaration_of(self, index: int) -> Declaration:
        return self._filled[bisect_right(self._firsts, index) - 1]

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        array = self.declaration_of(chosen)
        place = chosen - array.first if array.cells is None else int(array.cells[chosen - array.first])
        indices = ""
        for size in reversed(array.shape):
            place, last = divmod(place, size)
            indices = f"[{last}]{indices}"
        return array.name + indices

    def cell(self, word: str) -> int | None:
        """The variable that `x[2][3]` names. It is far quicker than `select`, which the rest is left to."""
        if not (found := _CELL.fullmatch(word)) or (array := self.declarations.get(found[1])) is None:
            return None
        indices, place = found[2].split("]["), 0
        if len(indices) != len(array.shape):
            return None
        for index, size in zip(map(int, indices), array.shape, strict=True):
            if index >= size:
                return None
            place = place * size + index
        if array.cells is None:
            return array.first + place
        rank = int(array.cells.searchsorted(place))
        return array.first + rank if rank < array.count and array.cells[rank] == place else None

    def select(self, word: str) -> Int64s:
        """The variables that a name or a compact list stands for, with HOLE where an array has none."""
        if (array := self.declarations.get(word.partition("[")[0])) is None:
            raise InputError(f"the variable {shown(word)} is not declared")
        return array.variables_at(select(word, array.shape))


class Symbols(Mapping[int, Sequence[str]]):
    """All symbolic variables share one numbering of the symbols, so that they can be compared."""

    def __init__(self, names: Names, symbols: Sequence[str]) -> None:
        self._names = names
        self._symbols = symbols
        self._arrays = [array for array in names.declarations.values() if array.symbolic]

    def __getitem__(self, index: int) -> Sequence[str]:
        if not (
            self._arrays and 0 <= index < len(self._names) and self._names.declaration_of(index).symbolic
        ):
            raise KeyError(index)
        return self._symbols

    def __iter__(self) -> Iterator[int]:
        return (array.first + offset for array in self._arrays for offset in range(array.count))

    def __len__(self) -> int:
        return sum(array.count for array in self._arrays)
