"""The flat arrays of a network while they grow."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.model.network import DEAD, Kind, Network
from pmp_cli.model.problems import Choices
from pmp_cli.presolve.general.diagrams import Diagram


class Pool:
    """Arrays to be laid end to end."""

    def __init__(self, dtype: type, *row: int) -> None:
        self._dtype = dtype
        self._parts: list[Any] = [np.empty((0, *row), dtype)]
        self._size = 0

    def add(self, items: Sequence[int] | Int32s | Int64s) -> int:
        """Append `items` and return where they begin."""
        self._parts.append(items)
        self._size += len(items)
        return self._size - len(items)

    def __len__(self) -> int:
        return self._size

    def joined(self) -> Any:
        return np.ascontiguousarray(np.concatenate(self._parts, dtype=self._dtype))


class Pools:
    """Each `add_` method for shared data returns the entry of `Network.data` that points to it."""

    def __init__(self) -> None:
        self._kinds: list[int] = []
        self._arities: list[int] = []
        self._bounds: list[tuple[int, int]] = []
        self._scope: list[int] = []
        self._data: list[int] = []
        self._row_lengths, self._runs = Pool(np.int64), Pool(np.int32, 2)
        self._widths, self._degrees = Pool(np.int64), Pool(np.int64)
        self._arcs, self._fallbacks = Pool(np.int32, 2), Pool(np.int32)
        self._labels = Pool(np.int64)

    def add_factor(
        self, kind: Kind, scope: Sequence[int], data: Iterable[int], bounds: tuple[int, int] = (0, 0)
    ) -> None:
        self._kinds.append(kind)
        self._arities.append(len(scope))
        self._bounds.append(bounds)
        self._scope.extend(scope)
        self._data.extend(data)

    def add_rows(self, allowed: Bools) -> int:
        rows, columns = allowed.shape
        padded = np.zeros((rows, columns + 2), bool)
        padded[:, 1:-1] = allowed
        row, column = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), columns + 1)
        self._runs.add(column.reshape(-1, 2).astype(np.int32))
        return self._row_lengths.add(np.bincount(row[::2], minlength=rows))

    def add_diagram(self, diagram: Diagram) -> int:
        self._arcs.add(diagram.arcs)
        limits.TABLE_SIZE.check(len(self._arcs))
        self._degrees.add(np.append(diagram.degrees, 0))
        self._fallbacks.add(np.append(diagram.fallbacks, DEAD))
        return self._widths.add([*diagram.widths, 1])

    def add_labels(self, labels: Int64s) -> int:
        return self._labels.add(labels)

    def network(self, choices: Choices, originals: int) -> Network:
        return Network(
            choices,
            originals,
            kinds=np.array(self._kinds, np.int32),
            starts=offsets_of(np.array(self._arities, np.int64)),
            bounds=np.array(self._bounds, np.int64).reshape(-1, 2),
            scope=np.array(self._scope, np.int32),
            data=np.array(self._data, np.int64),
            row_starts=offsets_of(self._row_lengths.joined()),
            runs=self._runs.joined(),
            layer_starts=offsets_of(self._widths.joined()),
            arc_starts=offsets_of(self._degrees.joined()),
            arcs=self._arcs.joined(),
            fallbacks=self._fallbacks.joined(),
            labels=self._labels.joined(),
        )
