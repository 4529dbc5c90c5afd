"""A block of not-equal constraints: the edges of a graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.constraint import Constraint
from pmp_cli.process.sharing import shared_map
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.model.factors import Lowering
    from pmp_cli.model.graph import FactorGraph
    from pmp_cli.model.notation import Notation

CHECKED_AT_ONCE = 1 << 16


@record
class Edges(Constraint):
    """The two ends of each edge take different values."""

    ends: Int32s  # [edge, 2], vertices from 0. Each edge stands once, and none is a loop.
    listed: Int32s | None = None  # The edges as they were given, if some of them repeat.
    weighted: bool = False  # Whether they may have had weights, which are not kept.

    kind = "not-equal"

    @property
    def count(self) -> int:
        return len(self.ends)

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        small = values.astype(np.uint8)  # These stay in the cache. Where they agree, look again.

        def clashes(first: int) -> Int32s:
            ends = self.ends[first : first + CHECKED_AT_ONCE]
            colors = small.take(ends)
            ends = ends[np.flatnonzero(colors[:, 0] == colors[:, 1])]
            return np.asarray(ends[values[ends[:, 0]] == values[ends[:, 1]]])

        for ends in shared_map(clashes, range(0, self.count, CHECKED_AT_ONCE), stoppable=False):
            for a, b in ends.tolist():
                yield f"edge {notation.variable(a)} {notation.variable(b)} has color {values[a]} at both ends"

    def holds_in_all(self, rows: Int64s, notation: Notation) -> bool:
        colors = np.ascontiguousarray(rows.T)
        return bool((colors[self.ends[:, 0]] != colors[self.ends[:, 1]]).all())

    def lower(self, lowering: Lowering) -> None:
        from pmp_cli.model.factors import DistinctFactor

        for a, b in self.ends.tolist():
            lowering.add(DistinctFactor((a, b), (lowering.domain(a), lowering.domain(b))))


def edges_of(graph: FactorGraph) -> Int32s | None:
    """The edges, if the factor graph is a plain graph."""
    only = graph.constraints[0] if len(graph.constraints) == 1 else None
    return only.ends if graph.is_graph and isinstance(only, Edges) else None
