"""The values that each variable may take."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.records import record
from pmp_cli.stopping import checkpoint

NARROW, VERY_WIDE = 2048, 100_000  # Values in one domain.
MOST_LISTED = 500_000  # Wide values in all. More are listed only for a method that cannot search on bounds.
COUNTED = 2**36
MOST_VALUES = 100_000_000
ON_BOUNDS = "use --method auto, which can search on bounds"


class SpannedSets(Sequence["Int64s"]):
    """Sets given as spans, of which one is listed only when it is asked for."""

    def __init__(self, spans: Sequence[Int64s]) -> None:
        self.spans = spans  # For each set: [span, (first, last)], ascending and apart.
        self._listed: dict[int, Int64s] = {}

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, which: Any) -> Any:
        if which not in self._listed:
            checkpoint()
            firsts, lasts = self.spans[which].T
            sizes = lasts - firsts + 1
            limits.DOMAIN_SIZE.check(total := int(sizes.sum()))
            self._listed[which] = np.arange(total) + np.repeat(firsts - np.cumsum(sizes) + sizes, sizes)
        return self._listed[which]


@record
class Domains:
    """Variable i takes its values from `sets[which[i]]`, so that equal domains are stored once.

    Only `sets` and indexing list the values. The rest costs the same at any width.
    """

    sets: Sequence[Int64s]  # Each sorted, without repeats.
    which: Int32s

    @classmethod
    def uniform(cls, variables: int, values: Iterable[int] | Int64s) -> Domains:
        shared = values if isinstance(values, np.ndarray) else np.fromiter(values, np.int64)
        return cls([shared], np.zeros(variables, np.int32))

    def __len__(self) -> int:
        return len(self.which)

    def __getitem__(self, variable: int) -> Int64s:
        return self.sets[int(self.which[variable])]

    @cached_property
    def spans(self) -> Sequence[Int64s]:
        """Each set as in `SpannedSets`."""
        return self.sets.spans if isinstance(self.sets, SpannedSets) else list(map(spans_of, self.sets))

    def ends(self, variable: int) -> tuple[int, int] | None:
        """Its least and its greatest value, if it has any."""
        spans = self.spans[self.which[variable]]
        return (int(spans[0, 0]), int(spans[-1, 1])) if len(spans) else None

    @cached_property
    def sizes(self) -> Int64s:
        """None counts as larger than `COUNTED`, so that their sum fits 64 bits."""
        if isinstance(self.sets, SpannedSets):
            sizes = [min(sum(b - a + 1 for a, b in spans.tolist()), COUNTED) for spans in self.spans]
            return np.array(sizes, np.int64)[self.which]
        return np.array([len(values) for values in self.sets], np.int64)[self.which]

    @property
    def wide(self) -> Bools:
        """A variable is wide if its values far outnumber the variables, which the values of a puzzle do not.

        Past what memory can hold, all are.
        """
        sizes = self.sizes
        return sizes > (0 if sizes.sum() > MOST_VALUES else max(NARROW, 4 * len(sizes)))

    def check_listable(self) -> None:
        """Refuse, before any memory is spent, what only search on bounds can take."""
        limits.MESSAGE_SIZE.check(int((sizes := self.sizes).sum()), advice=ON_BOUNDS)
        if sizes.max(initial=0) > VERY_WIDE:
            limits.WIDE_VALUES.check(int(sizes[self.wide].sum()), advice=ON_BOUNDS)

    def within(self, lows: Int64s, highs: Int64s) -> Domains:
        """With each variable kept between its two bounds."""
        distinct, which = np.unique(np.column_stack([self.which, lows, highs]), axis=0, return_inverse=True)
        sets = []
        for old, low, high in distinct.tolist():
            spans = self.spans[old]
            sets.append(spans[(spans[:, 1] >= low) & (spans[:, 0] <= high)].clip(low, high))
        return Domains(SpannedSets(sets), which.reshape(-1).astype(np.int32))

    def contain(self, values: Int64s) -> Bools:
        """Whether each variable's value lies in its domain. There may be a row for each of many solutions."""
        if len(self.sets) == 1 and len(only := self.spans[0]) == 1:
            return np.asarray((values >= only[0, 0]) & (values <= only[0, 1]))
        inside = np.zeros(values.shape, bool)
        order = np.argsort(self.which, kind="stable")
        bounds = np.searchsorted(self.which[order], np.arange(len(self.sets) + 1))
        for spans, low, high in zip(self.spans, bounds, bounds[1:], strict=False):
            inside[..., order[low:high]] = among_spans(values[..., order[low:high]], spans)
        return inside


def among_spans(values: Int64s, spans: Int64s) -> Bools:
    return np.asarray(spans[:, 0].searchsorted(values, side="right") > spans[:, 1].searchsorted(values))


def spans_of(values: Int64s) -> Int64s:
    if len(values) and int(values[-1]) - int(values[0]) == len(values) - 1:
        return np.array([[values[0], values[-1]]])
    breaks = np.flatnonzero(np.diff(values) != 1)
    firsts, lasts = np.append(values[:1], values[breaks + 1]), np.append(values[breaks], values[-1:])
    return np.column_stack([firsts, lasts])
