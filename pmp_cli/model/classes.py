"""Finds the equal rows of a table, so that work is done once for each class of them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of


class Classes(NamedTuple):
    """They are numbered in the order of their first members."""

    firsts: Int64s  # [class]: its first member.
    which: Int64s  # [member]: its class.

    @classmethod
    def of(cls, keys: Iterable[Hashable]) -> Classes:
        seen: dict[Hashable, int] = {}
        leaders = np.fromiter(map(seen.setdefault, keys, count()), np.int64)
        leads = leaders == np.arange(len(leaders))
        return cls(np.flatnonzero(leads), (np.cumsum(leads) - 1)[leaders])

    @classmethod
    def of_rows(cls, *columns: Any) -> Classes:
        """Each argument is one column or several."""
        table = np.ascontiguousarray(np.column_stack(columns))
        return cls.of(table.view(f"V{table.itemsize * table.shape[1]}").ravel().tolist())

    @classmethod
    def of_runs(cls, items: Any, starts: Int64s) -> Classes:
        """Member m is `items[starts[m]:starts[m + 1]]`."""
        text, ends = items.tobytes(), (starts * items[:1].nbytes).tolist()
        return cls.of(text[start:end] for start, end in pairwise(ends))

    def members(self) -> Iterator[Int64s]:
        """Those of each class, in order."""
        order, ends = np.argsort(self.which, kind="stable"), offsets_of(np.bincount(self.which)).tolist()
        return (order[start:end] for start, end in pairwise(ends))


def places_of(starts: Int64s, which: Int32s | Int64s) -> Int64s:
    """The places of the runs `which`, end to end. Run r is `starts[r]:starts[r + 1]`."""
    firsts = starts[which]
    lengths = starts[which + 1] - firsts
    offsets = offsets_of(lengths)
    places: Int64s = np.repeat(firsts - offsets[:-1], lengths) + np.arange(offsets[-1])
    return places
