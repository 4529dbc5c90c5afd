"""A coloring of the edges with at most one color more than the highest degree (Misra and Gries, 1992).

That last color is held back for as long as swapping two colors along a path will do. In a bipartite graph it
always does. A fan needs distinct far ends, so with parallel edges a new color is opened instead.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.kernels.coloring.edges import EdgeColoring
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.stopping import checkpoint

PROBES_AT_ONCE = 1_000_000


def color_edges(ends: Int32s) -> Int64s:
    """Colors from 0, for edges in order, none of which is a loop."""
    coloring = EdgeColoring(np.ascontiguousarray(ends), bool((ends[1:] != ends[:-1]).any(axis=1).all()))
    while coloring.advance(PROBES_AT_ONCE):
        checkpoint()
    return coloring.colors.astype(np.int64)


def densest_component(ends: Int32s) -> tuple[int, int, int]:
    """The colors that its edges need, their number, and the most that can share one: half its vertices."""
    roots = Graph(ends, int(ends.max()) + 1).components()
    edges = np.bincount(roots[ends[:, 0]])
    most = np.maximum(np.bincount(roots)[: len(edges)] // 2, 1)
    needed = -(-edges // most)
    worst = needed.argmax()
    return int(needed[worst]), int(edges[worst]), int(most[worst])
