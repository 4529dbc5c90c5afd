"""A first coloring, without search."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.presolve import color_lists, first_fit
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model.graph import FactorGraph
from pmp_cli.portfolio.report import Report

MANY_EDGES = 1_000_000
NEARLY = 0.98  # The share of the vertices that a quick order must color for a slower one to be tried.


def orderings(graph: Graph, edges: int) -> list[Callable[[], Int32s]]:
    """The last is smallest-last. On a large graph that takes seconds, so a quicker order goes before it."""
    return [graph.largest_first, graph.smallest_last] if edges > MANY_EDGES else [graph.smallest_last]


def ample_colors(graph: FactorGraph, ends: Int32s) -> int:
    """A number of colors past which more are of no use."""
    return graph.highest_listed_color + int(np.bincount(ends.reshape(-1)).max(initial=0)) + 1


def greedy(graph: FactorGraph, ends: Int32s) -> Report | None:
    lists = color_lists(graph, ample_colors(graph, ends)) if graph.highest_listed_color else None
    whole = Graph(ends, graph.variables)
    for ordering in orderings(whole, len(ends)):
        colors = first_fit(whole, ordering(), lists) + np.int64(1)
        if (colored := graph.domains.contain(colors)).all():
            return Report("greedy", values=colors)
        if colored.mean() < NEARLY:
            break
    return None
