"""allDifferent: at most one taker for each label, and exactly one where no label is to spare."""

from __future__ import annotations

import math

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.csp.encoding.order import OrderEncoding
from pmp_cli.csp.encoding.sink import FALSE, Sink, changes, run_lengths
from pmp_cli.model.network import UNLABELED

MOST_PAIRED = 9


def encode(encoding: OrderEncoding, factors: Int64s) -> None:
    owners, edges = encoding.edges_of(factors)
    places, slots, entries = encoding.choices_of(edges)
    holders, labels = owners[places], encoding.network.labels[entries]
    loose = np.bincount(holders[labels == UNLABELED], minlength=len(factors)) > 0
    order = np.lexsort((labels, holders))
    order = order[labels[order] != UNLABELED]
    begins = changes(holders[order], labels[order])
    firsts, lengths, holders = np.flatnonzero(begins), run_lengths(begins), holders[order[begins]]
    tight = (~loose & (np.bincount(holders, minlength=len(factors)) == np.bincount(owners)))[holders]
    for length in np.flatnonzero(np.bincount(lengths)).tolist():
        at = (lengths == length) & (tight | (length > 1))
        takers = encoding.takes(slots[order[firsts[at, None] + np.arange(length)]])
        at_most_one(encoding.sink, takers)
        encoding.sink.add_rows(takers[tight[at]])


def at_most_one(sink: Sink, rows: Int64s) -> None:
    """In each row. A long one is laid out as a grid, and uses one row and one column (Chen, 2010)."""
    count, length = rows.shape
    if length <= MOST_PAIRED:
        first, second = np.triu_indices(length, 1)
        sink.add(-rows[:, first], -rows[:, second])
        return
    width = math.isqrt(length - 1) + 1
    grid = np.pad(rows, ((0, 0), (0, -length % width)), constant_values=FALSE).reshape(
        count, -(-length // width), width
    )
    across, down = sink.fresh(count, grid.shape[1]), sink.fresh(count, width)
    sink.add(-grid, across[:, :, None])
    sink.add(-grid, down[:, None, :])
    at_most_one(sink, across)
    at_most_one(sink, down)
