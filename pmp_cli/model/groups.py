"""Colorings in which the members of each group must all differ.

The groups are the edges at a vertex, a vertex with its neighbors, the columns with an entry in one row, or
the rows with an entry in one column.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.kernels.coloring.incidence import Incidence
from pmp_cli.limits import CONFLICTS
from pmp_cli.model.edges import Edges
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint

VISITS_AT_ONCE = 1 << 23
SAMPLED_MEMBERS = 200  # For an estimate of the pairs.
CLASHES = {
    "edges": "edges {0} and {1} meet at vertex {2}",
    "distance-2": "vertices {0} and {1} are at most two edges apart",
    "columns": "columns {0} and {1} have an entry in row {2}",
    "rows": "rows {0} and {1} have an entry in column {2}",
}


class Groups(Edges):
    """To a search these are the edges of the conflict graph. The check uses only the groups themselves."""

    def __init__(self, coloring: str, owners: Int32s, members: Int32s, owner_names: Notation) -> None:
        """Each of `members` is in the group of its owner, a vertex or a row. Pairs may repeat."""
        self.coloring, self.owner_names = coloring, owner_names
        keys = _distinct(owners.astype(np.int64) << 32 | members)
        self.owners, self.members = keys >> 32, keys & 0xFFFFFFFF
        firsts = np.flatnonzero(self.owners[1:] != self.owners[:-1]) + 1
        self.sizes = np.diff(firsts, prepend=0, append=len(keys))[: len(keys)]

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        if not self.holds_in_all(values[None], notation):
            keys = self.owners << 32 | values[self.members]
            order = np.argsort(keys, kind="stable")
            for at in np.flatnonzero(np.diff(keys[order]) == 0):
                a, b = self.members[order[at : at + 2]].tolist()
                owner = self.owner_names.variable(int(self.owners[order[at]]))
                clash = CLASHES[self.coloring].format(notation.variable(a), notation.variable(b), owner)
                yield f"{clash}, and both have color {values[a]}"

    def holds_in_all(self, rows: Int64s, notation: Notation) -> bool:
        keys = self.owners << 32 | rows.take(self.members, axis=1)
        keys.sort()
        return not (keys[:, 1:] == keys[:, :-1]).any()

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(offsets_of(self.sizes), self.members.astype(np.int32), self._span)

    @cached_property
    def _span(self) -> int:
        return int(self.members.max(initial=-1)) + 1

    def first_fit(self, order: Int32s) -> Int32s:
        """Give each variable in turn the first color, from 0, that its groups have free."""
        colors, waiting, least = np.zeros(len(order), np.int32), order[order < self._span], 0
        while len(waiting):
            checkpoint()
            waiting = waiting[: self._incidence.first_fit(waiting, colors[: self._span], least)]
            least += 64
        return colors

    @cached_property
    def ends(self) -> Int32s:
        """Raises `UnsupportedError` past the limit, at once if a sample shows that they are far past it."""
        largest = int(self.sizes.max(initial=0))
        CONFLICTS.check(largest * (largest - 1) // 2)
        stride = self._span // SAMPLED_MEMBERS + 1
        estimate = stride * sum(map(len, self._pairs(stride)))
        if estimate > 2 * CONFLICTS.value:
            CONFLICTS.check(estimate)
        pieces, count = [np.empty((0, 2), np.int32)], 0
        for piece in self._pairs(1):
            CONFLICTS.check(count := count + len(piece))
            pieces.append(piece)
        return np.concatenate(pieces)

    def _pairs(self, stride: int) -> Iterator[Int32s]:
        """Those whose lower member is one in `stride`."""
        chosen = np.arange(stride // 2, self._span, stride, dtype=np.int32)
        while len(chosen):
            checkpoint()
            pairs, done = self._incidence.pairs(chosen, min(VISITS_AT_ONCE, len(self.members) ** 2))
            chosen = chosen[done:]
            yield pairs


def _distinct(keys: Int64s) -> Int64s:
    """It sorts in place, which is faster than `np.unique`. No key is negative."""
    if (keys[1:] > keys[:-1]).all():
        return keys
    keys.sort()
    return keys.compress(np.diff(keys, prepend=-1) != 0)
