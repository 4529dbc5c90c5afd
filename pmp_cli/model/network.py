"""The lowered problem of the general engine: factors of a few kinds, in flat arrays.

With n variables of d values each:

- Matrix: Binary relations, each row as runs of allowed values. BP messages: Exact. Work in a sweep: d + runs.
  Propagation: Arc consistency.
- Diagram: Other tables (of allowed or forbidden tuples, with `*`) and automata, as a decision diagram. BP
  messages: Exact, by forward-backward. Work in a sweep: Nodes + arcs. Propagation: Arc consistency.
- Linear, narrow: Sums with W partial sums a layer. BP messages: Exact, by dynamic programming. Work in a
  sweep: n·d·W. Propagation: Bounds.
- Linear, wide: Sums with W above 128 on average and n·d·W above 4096. BP messages: Normal approximation. Work
  in a sweep: n·d. Propagation: Bounds.
- Distinct: allDifferent, also of expressions and with exceptions. BP messages: Bethe approximation. Work in a
  sweep: n·d. Propagation: Values that are taken or that only one variable can take, too few values, and Hall
  sets.
- Circuit: `circuit` of over 8 nodes, beside a distinct factor. BP messages: From the sample. Work in a sweep:
  n·d + n². Propagation: Subtours, and strong connection.
- Cumulative: `cumulative` under a ceiling, unless small; `noOverlap` of over 60 intervals. BP messages: From
  the sample. Work in a sweep: n·d + n² log n. Propagation: Time-tabling: the load that tasks put on a time
  wherever they start.
- Channel: `channel` of over 160 pairs. BP messages: From the sample. Work in a sweep: n·d. Propagation: Each
  pair of items.

- Wide sums take the other terms to add up to a normal variable with their mean and variance. The variance
  goes to 0 as γ goes to 1, and the message becomes exact.
- allDifferent passes the messages of one at-most-one factor for each value, or exactly-one where no value is
  to spare. These too are exact at γ = 1.
- Hall sets are found by matching. A factor in which that keeps finding nothing tries it less often, down to
  one revision in 33.
- Messages from the sample weigh a value by (1 − γ) to the power of the factor's violation, with the other
  variables as last drawn. They are exact at γ = 1 and say nothing at γ = 0, so BP's marginals and decimation
  see such a factor only through propagation. SP refuses it. Below the sizes above, these constraints
  are lowered to the other kinds.
- Overlapping `*` can make a table's diagram exponential. Past 16 times the table's size, conflicts are split
  into several factors, and supports keep one path for each tuple, so that BP counts an assignment once for
  each tuple that it matches.
- Order. A sweep visits variables by number and sees every earlier update. The exception is a long diagram
  whose layers lie in scattered order: it is refreshed about 8 times a sweep, which keeps the cost linear and
  the fixed points the same.
- Floor. A factor's message is scaled to a maximum of 1 and raised by 10⁻¹², so a contradiction gives no NaN.
  With focused annealing, BP adds 0.01·(1 − γ)⁴ more for γ > 0, which keeps early overconfidence on loops from
  freezing an attempt. `--anneal linear` and the paper's presets do not.
"""

from __future__ import annotations

from enum import IntEnum

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.problems import Problem
from pmp_cli.records import record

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


@record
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
