"""The order of a vector sweep, and where each edge of the factor graph lies in it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.kernels import blocks
from pmp_cli.stopping import checkpoint

# From this size threads gain more by sharing a sweep than by searching apart. The order does not depend on
# their number, so neither does the course of a search.
STAGED_LITERALS = 1_000_000


def _by_degree(variables: Int64s, positive: Int64s, negative: Int64s) -> Int32s:
    """Sort so that neighbors in the order have like degrees, and blocks of them need little padding."""
    first, second = np.minimum(positive[variables], 255), np.minimum(negative[variables], 255)
    second = np.where(first % 2 == 0, second, 255 - second)  # Back and forth, without jumps.
    key = (first << 8 | second).astype(np.uint16)
    if len(variables) and max(positive.max(), negative.max()) > 255:
        return variables[np.lexsort((key, (positive + negative)[variables] >> 8))].astype(np.int32)
    return variables[np.argsort(key, kind="stable")].astype(np.int32)


class Layout:
    """Blocks of up to 8 variables that share no constraint. Variables in no constraint are left out.

    members  [block, lane]: the variable, or −1. A solo block has one variable in all its lanes.
    place    [variable]: 8 × block + lane, or −1.
    bounds   block b has rows bounds[2b]:bounds[2b + 1] of positive literals, then negative ones.
    index    [row, lane]: the constraint under its new number, or the count of constraints for padding.
    number   [constraint]: that new number.
    stages   (first block, end, whether threads may share them) in sweep order.
    """

    def __init__(self, starts: Int64s, literals: Int32s, variables: int) -> None:
        self._clauses = starts, literals, variables
        constraints = len(starts) - 1
        offsets, lists = blocks.occurrences(starts, literals, variables)
        degrees = np.diff(offsets)
        positive, negative = degrees[0::2], degrees[1::2]
        groups = {blocks.SERIAL: np.flatnonzero(positive + negative)}
        if len(literals) >= STAGED_LITERALS:
            stage, used = blocks.stages(offsets, lists, constraints), groups[blocks.SERIAL]
            groups = {number: used[stage[used] == number] for number in range(int(stage.max(initial=0)) + 1)}
        packed = []
        self.stages: list[tuple[int, int, bool]] = []
        for number, group in groups.items():
            checkpoint()
            packed.append(blocks.pack(offsets, lists, constraints, _by_degree(group, positive, negative)))
            first = self.stages[-1][1] if self.stages else 0
            self.stages.append((first, first + len(packed[-1][1]), number != blocks.SERIAL))
        self.members = np.concatenate([members for members, _ in packed])
        self.solo = np.concatenate([solo for _, solo in packed])
        checkpoint()
        self.bounds, self.index = blocks.spread(offsets, lists, self.members, self.solo, constraints)
        self.number = blocks.renumber(self.index.reshape(-1), constraints)
        place = np.full(variables + 1, -1, np.int32)
        place[self.members.reshape(-1)] = np.arange(self.members.size, dtype=np.int32)
        self.place = place[:-1]

    @cached_property
    def entries(self) -> Int32s:
        """[row, lane]: the position in `literals`, or −1 for padding."""
        offsets, lists = blocks.occurrences(*self._clauses, entries=True)
        return blocks.spread(offsets, lists, self.members, self.solo, -1)[1]
