"""Colorings in which the members of each group must all differ.

The groups are the edges at a vertex, a vertex with its neighbors, or the columns with an entry in one row.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.limits import CONFLICTS
from pmp_cli.model.edges import Edges
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint

PAIRS_AT_ONCE = 1 << 21
CLASHES = {
    "edges": "edges {0} and {1} meet at vertex {2}",
    "distance-2": "vertices {0} and {1} are at most two edges apart",
    "columns": "columns {0} and {1} have an entry in row {2}",
}


class Groups(Edges):
    """To a search these are the edges of the conflict graph. The check uses only the groups themselves."""

    def __init__(self, coloring: str, owners: Int32s, members: Int32s, owner_names: Notation) -> None:
        """Each of `members` is in the group of its owner, a vertex or a row. Pairs may repeat."""
        self.coloring, self.owner_names = coloring, owner_names
        keys = _distinct(owners.astype(np.int64) << 32 | members)
        self.owners, self.members = keys >> 32, keys & 0xFFFFFFFF
        self.sizes = np.diff(np.flatnonzero(np.diff(self.owners, prepend=-1)), append=len(keys))

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        keys = self.owners << 32 | values[self.members]
        if len(_distinct(keys.copy())) < len(keys):
            order = np.argsort(keys, kind="stable")
            for at in np.flatnonzero(np.diff(keys[order]) == 0):
                a, b = self.members[order[at : at + 2]].tolist()
                owner = self.owner_names.variable(int(self.owners[order[at]]))
                clash = CLASHES[self.coloring].format(notation.variable(a), notation.variable(b), owner)
                yield f"{clash}, and both have color {values[a]}"

    def holds_in_all(self, rows: Int64s, notation: Notation) -> bool:
        keys = np.sort(self.owners << 32 | rows[:, self.members])
        return bool(np.diff(keys).all())

    def _later(self) -> Int64s:
        """For each of `members`, how many follow it in its group."""
        return np.repeat(offsets_of(self.sizes)[1:], self.sizes) - np.arange(1, len(self.members) + 1)

    def require_buildable(self) -> None:
        """Refuse a conflict graph that may be past the limit, without listing its edges."""
        later = self._later()
        listed = np.bincount(self.members, later)
        reach = np.zeros(len(listed), np.int64)  # How far off the last is that a member meets.
        np.maximum.at(reach, self.members, self.members[np.arange(len(later)) + later] - self.members)
        CONFLICTS.check(np.minimum(listed, reach).sum())

    @cached_property
    def ends(self) -> Int32s:
        """Pairs are listed for a few members at a time, since most may be repeats."""
        order = np.argsort(self.members, kind="stable")
        firsts, later = self.members[order], self._later()[order]
        before = offsets_of(later)
        marks = np.searchsorted(before, np.arange(0, before[-1], PAIRS_AT_ONCE), "right") - 1
        pieces = [np.empty((0, 2), np.int32)]
        for low, high in pairwise([*np.searchsorted(firsts, firsts[marks]).tolist(), len(order)]):
            checkpoint()
            counts = later[low:high]
            places = np.arange(before[low], before[high]) + np.repeat(
                order[low:high] + 1 - before[low:high], counts
            )
            keys = _distinct(np.repeat(firsts[low:high] << 32, counts) | self.members[places])
            pieces.append(np.stack([keys >> 32, keys & 0xFFFFFFFF], axis=1).astype(np.int32))
        return np.concatenate(pieces)


def _distinct(keys: Int64s) -> Int64s:
    """It sorts in place, which is faster than `np.unique`. No key is negative."""
    keys.sort()
    return keys.compress(np.diff(keys, prepend=-1) != 0)
