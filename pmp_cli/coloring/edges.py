"""A coloring of the edges with at most one color more than the highest degree (Misra and Gries, 1992).

That last color is held back for as long as swapping two colors along a path will do. In a bipartite graph it
always does. A fan needs distinct far ends, so with parallel edges a new color is opened instead.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.stopping import checkpoint


def color_edges(ends: Int32s) -> Int64s:
    """Colors from 0, for edges in order, none of which is a loop."""
    coloring, simple = _PartialColoring(ends), (ends[1:] != ends[:-1]).any(axis=1).all()
    degree = palette = int(np.bincount(ends.reshape(-1)).max(initial=0))
    for edge, (u, v) in enumerate(coloring.ends):
        if edge % 256 == 0:
            checkpoint()
        if (color := _lowest_free(coloring.taken[u] | coloring.taken[v])) < palette:
            coloring.paint(edge, color)
        elif coloring.paint_by_path(edge):
            continue
        elif simple:
            palette = degree + 1
            coloring.paint_by_fan(edge)
        else:
            coloring.paint(edge, color := _lowest_free(coloring.taken[u] | coloring.taken[v]))
            palette = max(palette, color + 1)
    return np.array(coloring.colors, np.int64)


def densest_component(ends: Int32s) -> tuple[int, int, int]:
    """The colors that its edges need, their number, and the most that can share one: half its vertices."""
    roots = Graph(ends, int(ends.max()) + 1).components()
    edges = np.bincount(roots[ends[:, 0]])
    most = np.maximum(np.bincount(roots)[: len(edges)] // 2, 1)
    needed = -(-edges // most)
    worst = needed.argmax()
    return int(needed[worst]), int(edges[worst]), int(most[worst])


def _lowest_free(taken: int) -> int:
    return (~taken & (taken + 1)).bit_length() - 1


class _PartialColoring:
    def __init__(self, ends: Int32s) -> None:
        self.ends: list[list[int]] = ends.tolist()
        self.colors = [-1] * len(ends)
        self.edges: dict[int, dict[int, int]] = defaultdict(dict)  # By vertex and color.
        self.taken: dict[int, int] = defaultdict(int)  # By vertex, a bit for each color.

    def paint(self, edge: int, color: int) -> None:
        self.colors[edge] = color
        for vertex in self.ends[edge]:
            self.edges[vertex][color] = edge
            self.taken[vertex] |= 1 << color

    def _repaint(self, edges: list[int], colors: list[int]) -> None:
        for edge in edges:
            for vertex in self.ends[edge] if (color := self.colors[edge]) >= 0 else ():
                del self.edges[vertex][color]
                self.taken[vertex] ^= 1 << color
        for edge, color in zip(edges, colors, strict=True):
            self.paint(edge, color)

    def _across(self, edge: int, vertex: int) -> int:
        return sum(self.ends[edge]) - vertex

    def _swap(self, vertex: int, first: int, second: int, barred: int = -1) -> bool:
        """Exchange two colors on the path that leaves `vertex` in the first, unless it ends at `barred`."""
        path, colors = [], []
        while (edge := self.edges[vertex].get(first)) is not None:
            path.append(edge)
            colors.append(second)
            vertex, first, second = self._across(edge, vertex), second, first
        if vertex != barred:
            self._repaint(path, colors)
        return vertex != barred

    def paint_by_path(self, edge: int) -> bool:
        """Free at one end a color that is free at the other."""
        u, v = self.ends[edge]
        color = _lowest_free(self.taken[u])
        if swapped := self._swap(v, color, _lowest_free(self.taken[v]), barred=u):
            self.paint(edge, color)
        return swapped

    def paint_by_fan(self, edge: int) -> None:
        """In a fan of edges at one vertex, each has a color that is free at the far end of the one before."""
        center, fan = self.ends[edge][0], dict[int, int]()  # The far end of each edge.
        following: int | None = edge
        while following is not None and following not in fan:
            fan[following] = self._across(following, center)
            color = _lowest_free(self.taken[fan[following]])
            following = self.edges[center].get(color)
        self._swap(center, color, _lowest_free(self.taken[center]))
        last = next(at for at, far in enumerate(fan.values()) if color not in self.edges[far])
        shifted = list(fan)[: last + 1]
        self._repaint(shifted, [*(self.colors[each] for each in shifted[1:]), color])
