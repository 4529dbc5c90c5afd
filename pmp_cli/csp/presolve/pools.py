"""The flat arrays of a network while they grow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.csp.presolve.diagrams import Diagram
from pmp_cli.model.network import DEAD, Kind, Network
from pmp_cli.model.problems import Choices


class Pool:
    """Arrays to be laid end to end."""

    def __init__(self, dtype: type, *row: int) -> None:
        self._dtype = dtype
        self._parts: list[Any] = [np.empty((0, *row), dtype)]
        self._loose: list[int] = []  # The numbers after the last part.
        self._size = 0

    def add(self, items: Sequence[int] | Int32s | Int64s) -> int:
        """Append `items` and return where they begin."""
        self._gather()
        self._parts.append(items)
        self._size += len(items)
        return self._size - len(items)

    def extend(self, numbers: Sequence[int]) -> None:
        """As `add`, but quicker for a few."""
        self._loose.extend(numbers)
        self._size += len(numbers)

    def _gather(self) -> None:
        if self._loose:
            self._parts.append(np.array(self._loose, self._dtype))
            self._loose = []

    def __len__(self) -> int:
        return self._size

    def joined(self) -> Any:
        self._gather()
        return np.ascontiguousarray(np.concatenate(self._parts, dtype=self._dtype))


class Pools:
    """Each `add_` method for shared data returns the entry of `Network.data` that points to it."""

    def __init__(self) -> None:
        self._factors = Pool(np.int64)  # The kind, the arity and the two bounds of each.
        self._scope, self._data = Pool(np.int32), Pool(np.int64)
        self._row_lengths, self._runs = Pool(np.int64), Pool(np.int32, 2)
        self._widths, self._degrees = Pool(np.int64), Pool(np.int64)
        self._arcs, self._fallbacks = Pool(np.int32, 2), Pool(np.int32)
        self._labels = Pool(np.int64)

    def add_factor(
        self, kind: Kind, scope: Sequence[int], data: Sequence[int], bounds: tuple[int, int]
    ) -> None:
        self._factors.extend((kind, len(scope), *bounds))
        self._scope.extend(scope)
        self._data.extend(data)

    def add_factors(self, kind: Kind, scopes: Int64s, data: Int64s, bounds: tuple[int, int] = (0, 0)) -> None:
        """One for each row of `scopes`. They may share one row of `data`."""
        self._factors.add(np.tile([kind, scopes.shape[1], *bounds], len(scopes)))
        self._scope.add(scopes.ravel())
        self._data.add(np.broadcast_to(data, scopes.shape).ravel())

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
        factors, scope, data = (
            self._factors.joined().reshape(-1, 4),
            self._scope.joined(),
            self._data.joined(),
        )
        kinds, arities = factors[:, 0].astype(np.int32), factors[:, 1]
        ascending = (kinds == Kind.LINEAR) | (kinds == Kind.DISTINCT)
        edges = np.flatnonzero(np.repeat(ascending, arities))
        owners = np.repeat(np.flatnonzero(ascending), arities[ascending])
        order = edges[np.argsort(owners << 32 | scope[edges], kind="stable")]
        scope[edges], data[edges] = scope[order], data[order]
        return Network(
            choices,
            originals,
            kinds=kinds,
            starts=offsets_of(arities),
            bounds=factors[:, 2:].copy(),
            scope=scope,
            data=data,
            row_starts=offsets_of(self._row_lengths.joined()),
            runs=self._runs.joined(),
            layer_starts=offsets_of(self._widths.joined()),
            arc_starts=offsets_of(self._degrees.joined()),
            arcs=self._arcs.joined(),
            fallbacks=self._fallbacks.joined(),
            labels=self._labels.joined(),
        )
