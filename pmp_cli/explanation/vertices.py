"""The vertices of a graph that has too few colors. A set of them stands for the subgraph that it induces."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.coloring.presolve import find_clique
from pmp_cli.explanation.parts import Parts, Rotation, Selectors
from pmp_cli.explanation.report import Culprit
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model.domains import Domains
from pmp_cli.model.edges import Edges, edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl

UNCOLORED = 0


@tuning
class Tuning:
    """A clique is the shortest explanation, so it gets at least what presolve spends on one."""

    clique_work: int = 200_000
    clique_work_an_edge: int = 1000
    most_clique_work: int = 100_000_000


TUNING = Tuning()


def _clique(ends: Int32s, vertices: int) -> Int64s:
    work = min(TUNING.clique_work + TUNING.clique_work_an_edge * len(ends), TUNING.most_clique_work)
    return find_clique(ends, vertices, work)


class VertexParts(Parts):
    """Solutions leave the vertices outside their set `UNCOLORED`, and those count as broken."""

    noun = "vertices"

    def __init__(self, graph: FactorGraph) -> None:
        super().__init__(graph)
        ends = edges_of(graph)
        assert ends is not None and graph.colors is not None
        self.ends, self.colors, self.count = ends, graph.colors, graph.variables
        self._clique = np.arange(0)
        self._neighbors: dict[int, list[int]] = {}  # Among the members, once there has been a rotation.

    def culprit(self, part: int) -> Culprit:
        names = self.graph.notation.names
        return Culprit(
            "vertex", part + 1, self.graph.notation.variable(part), label=names[part] if names else None
        )

    def _induced(self, members: Int64s) -> Int32s:
        """The edges among them, by their places in `members`."""
        place = np.full(self.count, -1, np.int32)
        place[members] = np.arange(len(members))
        ends = place[self.ends]
        return np.ascontiguousarray(ends[(ends[:, 0] >= 0) & (ends[:, 1] >= 0)])

    def problem(self, members: Int64s, dropped: Int64s) -> FactorGraph:
        domains = Domains(self.graph.domains.sets, self.graph.domains.which[members])
        return replace(
            self.graph, domains=domains, constraints=[Edges(self._induced(members))], unlimited=None
        )

    def solution(self, members: Int64s, values: Int64s) -> Int64s:
        colors = np.full(self.count, UNCOLORED)
        colors[members] = values
        return colors

    def broken(self, members: Int64s, values: Int64s) -> Int64s:
        wrong, colors = ~self.graph.domains.contain(values), values[self.ends]
        wrong[self.ends[colors[:, 0] == colors[:, 1]]] = True
        return members[wrong[members]]

    def first_core(self, members: Int64s) -> Int64s:
        """A clique with a vertex too many, or else all: by rising degree, but with a clique last."""
        members = self.trimmed(members)
        ends = self._induced(members)
        if len(clique := _clique(ends, len(members))) > self.colors:
            return members[clique[: self.colors + 1]]
        self.ends = members[ends].astype(np.int32)
        degrees = np.bincount(ends.reshape(-1), minlength=len(members))
        degrees[clique], self._clique = len(members), members[clique]
        return members[np.argsort(degrees, kind="stable")]

    def trimmed(self, core: Int64s) -> Int64s:
        """Less the vertices with fewer neighbors than colors, which can be colored last."""
        return np.delete(core, Graph(self._induced(core), len(core)).peel(self.graph.domains.sizes[core]))

    def load(self, cdcl: Cdcl, members: Int64s) -> Selectors | None:
        """Where colors can be renamed, each vertex of one clique has its own, whichever of them are left."""
        ends, domains = self._induced(members), self.graph.domains
        if (ends.size + len(members)) * self.colors > limits.ENCODING_SIZE.value:
            return None
        palette = np.arange(1, self.colors + 1)
        lists = np.array([np.isin(palette, colors) for colors in domains.sets])[domains.which[members]]
        if lists.all():
            clique = max(np.flatnonzero(np.isin(members, self._clique)), _clique(ends, len(members)), key=len)
            clique = clique[: self.colors]
            lists[clique] = np.eye(len(clique), self.colors, dtype=bool)
        takes = cdcl.fresh(lists.size) + np.arange(lists.size).reshape(lists.shape)
        selectors = cdcl.fresh(len(members)) + np.arange(len(members))
        cdcl.add_rows(np.column_stack([-selectors, takes * lists]))
        for color in range(self.colors):
            cdcl.add_rows(-takes[ends[lists[ends, color].all(axis=1)], color])

        def values(model: Bools) -> Int64s:
            taken = model[takes] & lists & model[selectors, None]
            return self.solution(members, np.where(taken.any(axis=1), taken.argmax(axis=1) + 1, UNCOLORED))

        return Selectors(selectors, values)

    def rotation(self, members: Int64s, values: Int64s) -> Rotation:
        """The uncolored vertex takes a color that one neighbor alone has, and that one gives it up."""
        neighbors = self._neighbors
        if not neighbors:
            neighbors.update((member, []) for member in members.tolist())
            for a, b in members[self._induced(members)].tolist():
                neighbors[a].append(b)
                neighbors[b].append(a)
        colors = dict(zip(members.tolist(), values[members].tolist(), strict=True))

        def moves(vertex: int) -> Iterator[int]:
            holders: dict[int, list[int]] = {}
            for neighbor in neighbors[vertex]:
                holders.setdefault(colors.get(neighbor, UNCOLORED), []).append(neighbor)
            for color in self.graph.domains[vertex].tolist():
                if len(holders.get(color, ())) == 1:
                    [other] = holders[color]
                    colors[vertex], colors[other] = color, UNCOLORED
                    yield other
                    colors[vertex], colors[other] = UNCOLORED, color

        return moves
