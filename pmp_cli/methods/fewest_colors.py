"""Color a graph with as few colors as can be found."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.errors import Refuted
from pmp_cli.methods.dispatcher import Solution, prepare, search
from pmp_cli.methods.run import Run
from pmp_cli.model.graph import FactorGraph
from pmp_cli.presolve.coloring import find_clique, greedy_coloring
from pmp_cli.presolve.lowering import color_lists

CLIQUE_WORK_PER_EDGE = 300


def ample_colors(graph: FactorGraph, ends: Int32s) -> int:
    """A number of colors past which more are of no use."""
    return graph.highest_listed_color + int(np.bincount(ends.reshape(-1)).max(initial=0)) + 1


def greedy(graph: FactorGraph, ends: Int32s) -> Solution | None:
    lists = color_lists(graph, ample_colors(graph, ends)) if graph.highest_listed_color else None
    colors = greedy_coloring(ends, graph.variables, lists).astype(np.int64) + 1
    return Solution(colors, "greedy") if graph.domains.contain(colors).all() else None


def descend(graph: FactorGraph, ends: Int32s, run: Run) -> Iterator[Solution]:
    """Yield ever better colorings until a search gives up. Raise `Refuted` once fewer colors cannot do."""
    colors = ample_colors(graph, ends)
    if solution := greedy(graph, ends):
        yield solution
        colors = int(solution.values.max(initial=0)) - 1
    work = min(100_000 + CLIQUE_WORK_PER_EDGE * len(ends), 100_000_000)
    clique = max(len(find_clique(ends, graph.variables, work)), min(graph.variables, 1))
    while colors >= clique:
        run.colors, fewer = colors, graph.with_colors(colors)
        if not (solution := search(fewer, prepare(fewer, run), run)):
            return
        if not graph.highest_listed_color:  # Close the gaps that unused colors leave.
            solution = solution._replace(values=np.unique(solution.values, return_inverse=True)[1] + 1)
        yield solution
        colors = int(solution.values.max()) - 1
    raise Refuted(f"a clique of {clique} needs as many colors")
