"""Propagation, peeling and bounds for graph coloring."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.errors import InputError, Refuted
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Choices, Coloring

CLIQUE_PATIENCE = 4  # Steps between the jumps of the clique search, for each vertex of its best clique.
# Before a search, that for a clique gets this much work, and more for each edge. A step costs about a degree,
# and so many steps lead to a clique, so the most that it may have goes by the square of the highest degree.
LEAST_CLIQUE_WORK, CLIQUE_WORK_PER_EDGE = 100_000, 20
CLIQUE_WORK_PER_SQUARE, MOST_CLIQUE_WORK = 5000, 50_000_000


def color_lists(graph: FactorGraph, colors: int) -> Bools:
    """[vertex, color − 1]: whether the vertex may take that color."""
    limits.MESSAGE_SIZE.check((graph.variables + graph.kinds[Edges.kind]) * colors)
    lists = np.zeros((len(graph.domains.sets), colors), bool)
    for row, values in zip(lists, graph.domains.sets, strict=True):
        row[values[values <= colors] - 1] = True
    return lists.take(graph.domains.which, axis=0)


def coloring_of(graph: FactorGraph, ends: Int32s) -> Coloring:
    """A graph with its number of colors, not yet propagated."""
    if graph.colors is None:
        raise InputError("a graph needs a number of colors here", graph.file)
    lists = color_lists(graph, graph.colors)
    choices = Choices.uniform(graph.variables, np.arange(1, graph.colors + 1))
    return Coloring(choices.narrowed(lists), graph.colors, ends)


def _lists(coloring: Coloring) -> Bools:
    return coloring.choices.allowed.reshape(-1, coloring.colors)


def _sizes(lists: Bools) -> Int64s:
    """NumPy is slow to sum short rows, and mostly they are all full."""
    sizes: Int64s = np.full(len(lists), lists.shape[1]) if lists.all() else lists.sum(axis=1)
    return sizes


def propagate(coloring: Coloring, allowed: Bools) -> tuple[Coloring, Bools]:
    """Keep to the `allowed` choices and take forced colors from their neighbors.

    Return what remains, and which edges those are. Both ends of each have two or more colors.
    """
    lists = allowed.reshape(-1, coloring.colors) & _lists(coloring)
    kept = np.ones(len(coloring.ends), bool)
    if _sizes(lists).min(initial=2) < 2:
        if not Graph(coloring.ends, len(lists)).propagate(lists.view(np.uint8)):
            raise Refuted("propagation leaves a variable without a value")
        free = _sizes(lists) > 1
        kept = free[coloring.ends[:, 0]] & free[coloring.ends[:, 1]]
    return Coloring(
        coloring.choices.narrowed(lists), coloring.colors, coloring.ends.compress(kept, axis=0)
    ), kept


def peel(coloring: Coloring) -> tuple[Coloring, Callable[[Int32s], Int32s]]:
    """Set aside vertices with fewer neighbors than colors. Return the core, and what colors them after it."""
    lists = _lists(coloring)
    peeled = Graph(coloring.ends, len(lists)).peel(_sizes(lists))
    core = np.ones(len(lists), bool)
    core[peeled] = False
    inside = core.take(coloring.ends)
    inside = inside[:, 0] & inside[:, 1]
    outer = coloring.ends.compress(~inside, axis=0)

    def complete(sample: Int32s) -> Int32s:
        colors = np.where(core, sample, np.int32(-1))
        Graph(outer, len(lists)).extend(colors, peeled[::-1].copy(), lists.view(np.uint8))
        return colors

    return replace(coloring, ends=coloring.ends.compress(inside, axis=0)), complete


def simplify(coloring: Coloring) -> tuple[Coloring, Callable[[Int32s], Int32s]]:
    """`peel`, and raise `Refuted` if a short search finds a clique with too few colors."""
    core, complete = peel(coloring)
    graph = Graph(core.ends, len(core.choices))
    degree = int(np.bincount(core.ends.reshape(-1)).max(initial=1))
    most = min(LEAST_CLIQUE_WORK + CLIQUE_WORK_PER_SQUARE * degree**2, MOST_CLIQUE_WORK)
    work = min(LEAST_CLIQUE_WORK + CLIQUE_WORK_PER_EDGE * len(core.ends), most)
    try_clique(core, graph, clique_of(graph, work))
    return core, complete


def first_fit(graph: Graph, order: Int32s, lists: Bools | None = None) -> Int32s:
    """Colors from 0. A vertex whose list runs out gets −1."""
    colors = np.full(graph.vertices, -1, np.int32)
    graph.extend(colors, order, None if lists is None else lists.view(np.uint8))
    return colors


def greedy_coloring(ends: Int32s, vertices: int, lists: Bools | None = None) -> Int32s:
    graph = Graph(ends, vertices)
    return first_fit(graph, graph.smallest_last(), lists)


class Core:
    """What is left of a graph once the vertices that any `colors` colors will do for are set aside.

    Its vertices are numbered as they stand in `order`, and colors count from 0.
    """

    def __init__(self, whole: Graph, order: Int32s, colors: int) -> None:
        self._whole = whole
        self._peeled = whole.peel(np.full(whole.vertices, colors))[::-1].copy()
        number = np.zeros(whole.vertices, np.int32)
        number[self._peeled] = -1
        self.members = order[number[order] == 0]
        self.vertices = len(self.members)
        number[self.members] = np.arange(self.vertices)
        self.ends = whole.induced(number)
        self.graph = Graph(self.ends, self.vertices)

    def left_by(self, colors: int) -> int:
        """How many vertices a core for more colors would have."""
        return self.vertices - len(self.graph.peel(np.full(self.vertices, colors)))

    def coloring(self, colors: int, vertices: int | None = None) -> Coloring:
        """Of all its vertices, or of the first so many."""
        ends = self.ends
        if vertices is not None:
            ends = ends.compress(np.maximum(ends[:, 0], ends[:, 1]) < vertices, axis=0)
        return Coloring(Choices.uniform(vertices or self.vertices, np.arange(1, colors + 1)), colors, ends)

    def squeezed(self, sample: Int32s, colors: int) -> Int32s:
        """Move each vertex of a higher color to the one among `colors` that breaks fewest edges."""
        sample = np.minimum(sample, np.int32(colors))
        self.graph.squeeze(sample, colors)
        return sample

    def extend(self, sample: Int32s) -> Int32s:
        """Color the whole graph, with no color skipped."""
        colors = np.full(self._whole.vertices, -1, np.int32)
        colors[self.members] = without_gaps(sample)
        self._whole.extend(colors, self._peeled)
        return colors


def without_gaps(colors: Int32s) -> Int32s:
    """Renumber the colors in use from 0, the most used first."""
    rank: Int32s = np.argsort(np.argsort(-np.bincount(colors), kind="stable")).astype(np.int32)
    return rank[colors]


def checked_clique(graph: Graph, members: Int32s) -> Int32s:
    """A clique serves as a proof, so it is checked against the edges."""
    number = np.full(graph.vertices, -1, np.int32)
    size = len(members)
    number[members] = np.arange(size)
    joined = np.eye(size, dtype=bool)
    a, b = graph.induced(number).T
    joined[a, b] = joined[b, a] = True
    if not joined.all():
        raise AssertionError("the clique search returned vertices that are not a clique")
    return members


def find_clique(ends: Int32s, vertices: int, work: int) -> Int64s:
    return clique_of(Graph(ends, vertices), work)


def clique_of(graph: Graph, work: int) -> Int64s:
    """On a small graph, the search has seen every clique long before the work is done."""
    work = min(work, graph.edges**2 + 1000)
    return np.sort(checked_clique(graph, graph.clique(work, 0, CLIQUE_PATIENCE))).astype(np.int64)


def try_clique(coloring: Coloring, graph: Graph, clique: Int64s) -> None:
    """Raise `Refuted` if the clique has too many vertices or, where colors are interchangeable, if coloring
    it in one way propagates to a contradiction."""
    if len(clique) > coloring.colors:
        raise Refuted(f"a clique of {len(clique)} needs more than {coloring.colors} colors")
    if coloring.choices.allowed.all():
        lists = _lists(coloring).copy()
        lists[clique] = np.eye(len(clique), coloring.colors, dtype=bool)
        if not graph.propagate(lists.view(np.uint8)):
            raise Refuted(f"coloring a clique of {len(clique)} propagates to a contradiction")
