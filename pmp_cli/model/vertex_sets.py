"""The constraint that the vertices with the value 1 form an independent set, a vertex cover or a clique."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.constraint import Constraint
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.model.factors import Lowering
    from pmp_cli.model.graph import FactorGraph
    from pmp_cli.model.notation import Notation


@record
class VertexSet(Constraint):
    """The vertices that have the value `inside` must be joined by no edge, or in a clique by every one."""

    problem: str  # As in `Options`.
    vertices: int
    ends: Int32s  # As in `Edges`.

    kind = "edge"

    @property
    def count(self) -> int:
        return len(self.ends)

    @property
    def inside(self) -> int:
        """What a cover leaves out is an independent set."""
        return int(self.problem != "vertex-cover")

    @property
    def is_clique(self) -> bool:
        return self.problem == "clique"

    @property
    def missing(self) -> int:
        """The number of edges in the complement."""
        return self.vertices * (self.vertices - 1) // 2 - len(self.ends)

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        inside = values == self.inside
        within = inside.take(self.ends)
        edges, members = self.ends[within[:, 0] & within[:, 1]], np.flatnonzero(inside)
        if not self.is_clique:
            for a, b in edges.tolist():
                ends = "both ends" if self.inside else "neither end"
                yield f"edge {notation.variable(a)} {notation.variable(b)} has {ends} in the set"
        elif len(edges) < len(members) * (len(members) - 1) // 2:
            joined = set(map(frozenset, edges.tolist()))
            for place, a in enumerate(members.tolist()):
                for b in (b for b in members[:place].tolist() if frozenset((a, b)) not in joined):
                    yield f"vertices {notation.variable(b)} and {notation.variable(a)} are not adjacent"

    def complement(self) -> Int32s:
        limits.CONFLICTS.check(self.missing)
        apart = np.ones((self.vertices, self.vertices), bool)
        apart[self.ends[:, 0], self.ends[:, 1]] = apart[self.ends[:, 1], self.ends[:, 0]] = False
        return np.ascontiguousarray(np.argwhere(np.triu(apart, 1)), np.int32)

    def exclusions(self) -> Int32s:
        """The pairs that cannot both be inside."""
        return self.complement() if self.is_clique else self.ends

    def clauses(self) -> Clauses:
        literals = (self.exclusions().reshape(-1) + 1) * np.int32(1 - 2 * self.inside)
        return Clauses(np.arange(0, len(literals) + 1, 2), literals)

    def lower(self, lowering: Lowering) -> None:
        self.clauses().lower(lowering)


def vertex_set_of(graph: FactorGraph) -> VertexSet | None:
    return next((one for one in graph.constraints if isinstance(one, VertexSet)), None)
