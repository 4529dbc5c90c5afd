"""The lowered problem of the general engine: factors of a few kinds, in flat arrays."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.problems import Problem

DEAD = -1  # The node from which no path goes on.
UNLABELED = -1  # The label that any number of a distinct factor's variables may take.


class Kind(IntEnum):
    MATRIX = 0  # Two variables: each position of one has a row, the runs of the other's that it allows.
    DIAGRAM = 1  # The paths through a layered graph, from node 0 of the first layer.
    LINEAR = 2  # low ≤ Σ label ≤ high.
    DISTINCT = 3  # No label is taken twice.
    CIRCUIT = 4  # This and the rest are global constraints, as the classes in `factors` describe.
    CUMULATIVE = 5
    CHANNEL = 6


@dataclass(frozen=True, eq=False)
class Network(Problem):
    """An *edge* is one variable's place in one factor. Edges point into pools, which factors share."""

    originals: int  # The variables from this number on are auxiliary.

    kinds: Int32s  # [factor]
    starts: Int64s  # The edges of factor f are starts[f]:starts[f + 1].
    # [factor, 2]: (low, high) if linear, (0, the number of labels) if distinct, and (0, the length of the
    # first list) for a channel.
    bounds: Int64s
    scope: Int32s  # [edge]: the variable. Ascending within a linear or distinct factor.
    data: Int64s  # [edge]: its first row, its layer, or its first label.

    row_starts: Int64s  # Row r is runs[row_starts[r]:row_starts[r + 1]].
    runs: Int32s  # [run, (first position, position after the last)]

    # A diagram has a layer for each edge and then one with a single node. A node numbers its targets within
    # the next layer. A node with a fallback has at most one arc for each position.
    layer_starts: Int64s  # The nodes of layer k are layer_starts[k]:layer_starts[k + 1].
    arc_starts: Int64s  # The arcs of node n are arcs[arc_starts[n]:arc_starts[n + 1]], by position.
    arcs: Int32s  # [arc, (position, target)]
    fallbacks: Int32s  # [node]: the target of every position that has no arc.

    labels: Int64s  # By position: a term of a sum, what must not be taken twice, or a global factor's value.
