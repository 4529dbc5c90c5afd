"""About how large the encoding of a network would be, from its arrays alone."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Floats, offsets_of
from pmp_cli.model.network import Kind, Network

# The literals that each of these takes.
A_CHOICE, A_RUN, AN_ARC, A_NODE, A_LABEL = 3, 4, 5, 6, 10
A_TERM_VALUE, A_TERM_BIT, A_CIRCUIT_ARC_BIT, A_TASK_TIME = 8, 50, 6, 40


def literals_of(network: Network) -> int:
    return int(A_CHOICE * np.count_nonzero(network.choices.allowed) + literals_by_factor(network).sum())


def literals_by_factor(network: Network) -> Floats:
    choices, data, arities = network.choices, network.data, np.diff(network.starts)
    counts = np.add.reduceat(choices.allowed, choices.offsets[:-1], dtype=np.int64)
    kinds, opens = np.repeat(network.kinds, arities), counts[network.scope]
    extents, by_edge = np.diff(choices.offsets)[network.scope], np.zeros(len(data))

    at = kinds == Kind.MATRIX
    runs = network.row_starts[data[at] + extents[at]] - network.row_starts[data[at]]
    by_edge[at] = A_RUN * runs * (opens[at] / extents[at])

    at = kinds == Kind.DIAGRAM
    first, end = network.layer_starts[data[at]], network.layer_starts[data[at] + 1]
    arcs = network.arc_starts[end] - network.arc_starts[first]
    by_edge[at] = AN_ARC * arcs * (opens[at] / extents[at]) + A_NODE * (end - first)

    at = kinds == Kind.LINEAR
    labels, first, last = network.labels, data[at], data[at] + extents[at] - 1
    steps = offsets_of((labels[1:] != labels[:-1]).astype(np.int32))
    values = np.minimum(steps[last] - steps[first], opens[at] - 1)
    bits = np.log2(np.maximum(np.abs(labels[last] - labels[first].astype(float)), 1)) + 1
    merged = (values > 0) & (np.repeat(arities, arities)[at] > 3)
    by_edge[at] = A_TERM_VALUE * values + A_TERM_BIT * bits * merged

    at = (kinds == Kind.DISTINCT) | (kinds == Kind.CHANNEL)
    by_edge[at] = A_LABEL * opens[at]

    literals: Floats = np.add.reduceat(by_edge, network.starts[:-1])
    for factor in np.flatnonzero(network.kinds >= Kind.CIRCUIT).tolist():
        own = opens[network.starts[factor] : network.starts[factor + 1]].astype(float)
        if network.kinds[factor] == Kind.CIRCUIT:
            literals[factor] = A_CIRCUIT_ARC_BIT * own.sum() * len(own).bit_length()
        elif network.kinds[factor] == Kind.CUMULATIVE:
            literals[factor] = (own[:-1:3] * (A_TASK_TIME + 4 * own[1::3] + 3 * own[2::3])).sum()
    return literals
