"""The literals of a network's variables: the order encoding, and the direct one where a factor asks for it.

Each variable has a *slot* for every position, and one more after its last.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.csp.encoding.sink import FALSE, TRUE, Sink, changes, spans
from pmp_cli.model.network import Network


class OrderEncoding:
    def __init__(self, network: Network, sink: Sink) -> None:
        self.network, self.sink = network, sink
        offsets = network.choices.offsets
        self.bases: Int64s = offsets + np.arange(len(offsets))  # [variable]: its first slot.
        self.is_open: Bools = np.insert(network.choices.allowed, offsets[1:], False)  # [slot]
        self.ranks = offsets_of(self.is_open.astype(np.int32))  # [slot]: how many open ones come before it.
        self.counts = np.diff(self.ranks[self.bases])  # [variable]: its open positions.
        self.open_slots = np.flatnonzero(self.is_open)
        firsts = self.ranks[self.bases]
        later = np.ones(len(self.open_slots) + 1, bool)
        later[firsts] = False
        thresholds = np.full(len(later), TRUE)
        thresholds[later] = sink.fresh(int(later.sum()))
        sink.add(-thresholds[1:][later[1:]], thresholds[:-1][later[1:]])
        past = self.ranks[:-1] == np.repeat(firsts[1:], np.diff(self.bases))
        self.at_least: Int64s = np.where(past, FALSE, thresholds[self.ranks[:-1]])  # [slot]
        self._takes = np.where(self.is_open, 0, FALSE)  # [slot], or 0 until it is asked for.

    def edges_of(self, factors: Int64s) -> tuple[Int64s, Int64s]:
        """For each of their edges: its factor's index in `factors`, and its number."""
        starts = self.network.starts
        return spans(starts[factors], starts[factors + 1] - starts[factors])

    def choices_of(self, edges: Int64s) -> tuple[Int64s, Int64s, Int64s]:
        """For each open position of these edges: its edge's index in `edges`, its slot, and its place in
        the pool of rows or labels."""
        variables = self.network.scope[edges]
        owners, ranks = spans(self.ranks[self.bases[variables]], self.counts[variables])
        slots = self.open_slots[ranks]
        return owners, slots, slots + (self.network.data[edges] - self.bases[variables])[owners]

    def takes(self, slots: Any) -> Int64s:
        """That the variable has exactly this position."""
        missing = np.sort(slots[self._takes[slots] == 0])
        if len(missing):
            missing = missing[changes(missing)]
            self._takes[missing] = self._between(missing, missing + 1)
        literals: Int64s = self._takes[slots]
        return literals

    def within(self, firsts: Int64s, ends: Int64s) -> Int64s:
        """That the variable lies from an open slot up to before another slot."""
        single = self.ranks[ends] - self.ranks[firsts] == 1
        literals = np.empty(len(firsts), np.int64)
        literals[single] = self.takes(firsts[single])
        literals[~single] = self._between(firsts[~single], ends[~single])
        return literals

    def _between(self, firsts: Int64s, ends: Int64s) -> Int64s:
        reached, passed = self.at_least[firsts], self.at_least[ends]
        literals = np.where(reached == TRUE, -passed, reached)
        inner = (reached != TRUE) & (passed != FALSE)
        literals[inner] = both = self.sink.fresh(int(inner.sum()))
        self.sink.add(-both, np.stack([reached[inner], -passed[inner]]))
        self.sink.add(both, -reached[inner], passed[inner])
        return literals

    def by_choice(self) -> tuple[Int64s, Int64s, Int64s]:
        """[choice]: that the variable reaches it, passes it, and takes it. The last is 0 if not yet made."""
        slots = np.delete(np.arange(len(self.is_open)), self.bases[1:] - 1)
        return self.at_least[slots], self.at_least[slots + 1], self._takes[slots]

    def sample(self, model: Bools) -> Int32s:
        reached = self.is_open & model[..., np.abs(self.at_least)]
        slots = np.maximum.reduceat(reached * np.arange(len(self.is_open)), self.bases[:-1], axis=-1)
        sample: Int32s = (slots - self.bases[:-1]).astype(np.int32)
        return sample
