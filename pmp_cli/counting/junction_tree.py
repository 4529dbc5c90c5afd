"""A junction tree, by eliminating the vertex of fewest neighbors in turn (Tinney and Walker, 1967)."""

from __future__ import annotations

import heapq
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s, offsets_of, run_sums
from pmp_cli.kernels.counting.compiler import Tree
from pmp_cli.records import record
from pmp_cli.stopping import checkpoint

WIDEST = 64  # Neighbors. A vertex with more is left in the core,
FILL, FILL_A_VERTEX = 2_000_000, 60  # as are all the rest once so many pairs of neighbors have been joined.
EDGES, EDGES_A_VERTEX = 100_000, 7  # A graph of width w has at most w edges for each vertex.


@record
class Elimination:
    order: Int64s  # The vertices that were eliminated. The others are the core.
    separators: list[set[int]]  # [vertex]: its neighbors at that time.

    @property
    def core(self) -> int:
        return len(self.separators) - len(self.order)

    @property
    def width(self) -> int:
        return max(map(len, self.separators), default=0)

    def ranks(self) -> Int64s:
        """[vertex]: its place in the order, after which comes the core."""
        ranks = np.full(len(self.separators), len(self.order))
        ranks[self.order] = np.arange(len(self.order))
        return ranks

    def entries(self, sizes: Floats) -> float:
        """The size of all the tree's tables, where each vertex has so many values."""
        if self.core:
            return np.inf
        offsets, neighbors = self._lists
        logs = run_sums(np.log(sizes)[neighbors], offsets)
        return float((sizes * np.exp(np.minimum(logs, 100))).sum())

    def tree(self, groups: Int64s) -> Tree:
        """`groups` gives each Boolean its vertex. A vertex's parent is the first of its separator to go."""
        (offsets, neighbors), root = self._lists, len(self.separators)
        parents, joined = np.full(root, root), np.flatnonzero(np.diff(offsets))
        if len(joined):
            parents[joined] = self.order[np.minimum.reduceat(self.ranks()[neighbors], offsets[joined])]
        members, children = (
            (
                offsets_of(np.bincount(owners, minlength=root + 1)),
                np.argsort(owners, kind="stable").astype(np.int32),
            )
            for owners in (groups, parents)
        )
        return Tree(members, children, (np.append(offsets, offsets[-1]), neighbors))

    @cached_property
    def _lists(self) -> tuple[Int64s, Int32s]:
        lengths = np.fromiter(map(len, self.separators), np.int64)
        return offsets_of(lengths), np.fromiter(chain.from_iterable(self.separators), np.int32)


def neighbors_in(starts: Int64s, vertices: Int64s, count: int) -> list[set[int]] | None:
    """[vertex]: those that share a run of `vertices` with it. None if they are too many for a useful tree."""
    lengths, keys = np.diff(starts), [np.empty(0, np.int64)]
    for length in np.unique(lengths).tolist():
        checkpoint()
        rows = vertices[starts[:-1][lengths == length, None] + np.arange(length)]
        first, second = (rows[:, side].ravel() for side in np.triu_indices(length, 1))
        keys.append((np.minimum(first, second) * count + np.maximum(first, second))[first != second])
    pairs = np.sort(np.concatenate(keys))
    low, high = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], count or 1)
    if len(low) > max(EDGES, EDGES_A_VERTEX * count):
        return None
    owners, others = np.append(low, high), np.append(high, low)
    listed = others[np.argsort(owners)].tolist()
    return [set(listed[a:b]) for a, b in pairwise(offsets_of(np.bincount(owners, minlength=count)).tolist())]


def eliminate(neighbors: list[set[int]], last: Bools) -> Elimination:
    """Those marked `last` wait for all the others. It takes over `neighbors`.

    Ties go to the vertex with the lowest subtree. Then a long path gets a tree of logarithmic height, in
    which few counts are large numbers.
    """
    waits, heights, order = last.tolist(), [0] * len(neighbors), list[int]()

    def key(vertex: int) -> int:
        urgency = waits[vertex] << 32 | max(2, len(neighbors[vertex]))
        return int((urgency << 32 | heights[vertex]) << 32 | vertex)

    keys = list(map(key, range(len(neighbors))))
    heap, allowance = sorted(keys), FILL + FILL_A_VERTEX * len(keys)
    while heap:
        least = heapq.heappop(heap)
        if keys[vertex := least & 0xFFFFFFFF] != least:
            continue
        separator, keys[vertex] = neighbors[vertex], -1
        allowance -= len(separator) ** 2
        if len(separator) > WIDEST or allowance < 0:
            break
        order.append(vertex)
        for other in separator:
            around = neighbors[other]
            around |= separator
            around -= {other, vertex}
            heights[other] = max(heights[other], heights[vertex] + 1)
            keys[other] = key(other)
            heapq.heappush(heap, keys[other])
        if len(order) % 256 == 0:
            checkpoint()
    return Elimination(np.array(order, np.int64), neighbors)
