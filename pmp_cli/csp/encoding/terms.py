"""The terms of sums, each as a number in the order encoding."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.csp.encoding.order import OrderEncoding
from pmp_cli.csp.encoding.sink import FALSE, TRUE, changes, run_lengths

BATCH = 1 << 21  # The open positions that are spread out at once.


class Term(NamedTuple):
    values: tuple[int, ...]  # Ascending.
    # For each value but the first: that the term is at least that. Each implies the earlier.
    thresholds: list[int]

    def reversed(self) -> Term:
        """Its distance from its greatest value."""
        top = self.values[-1]
        return Term(
            tuple([top - value for value in self.values[::-1]]),
            [-threshold for threshold in self.thresholds[::-1]],
        )


class Bounded(NamedTuple):
    """low ≤ Σ terms ≤ high, where each term has several values and the first is 0."""

    terms: list[Term]
    low: int
    high: int


def sums_of(encoding: OrderEncoding, factors: Int64s) -> list[Bounded]:
    owners, edges = encoding.edges_of(factors)
    batches = offsets_of(encoding.counts[encoding.network.scope[edges]])[:-1] // BATCH
    terms: list[list[Term]] = [[] for _ in factors]
    shifts, owner = [0] * len(factors), iter(owners.tolist())
    for first, end in pairwise([*np.flatnonzero(changes(batches)).tolist(), len(edges)]):
        for (least, term), factor in zip(_terms_of(encoding, edges[first:end]), owner, strict=False):
            shifts[factor] += least
            if term.thresholds:
                terms[factor].append(term)
    sums = zip(terms, shifts, encoding.network.bounds[factors].tolist(), strict=True)
    return [Bounded(own, low - shift, high - shift) for own, shift, (low, high) in sums]


def _terms_of(encoding: OrderEncoding, edges: Int64s) -> list[tuple[int, Term]]:
    """Each edge's least value, and the term for the rest. A *run* is a stretch of positions of one value."""
    owners, slots, entries = encoding.choices_of(edges)
    values = encoding.network.labels[entries]
    begins = changes(owners, values)
    firsts, ends = slots[begins], slots[np.roll(begins, -1)] + 1
    owners, values = owners[begins], values[begins]
    rises = np.where(changes(owners), 0, np.where(values > np.roll(values, 1), 1, -1))
    runs, slopes = np.bincount(owners), np.bincount(owners, rises)

    order = np.lexsort((values, owners))
    owners, values, firsts, ends = owners[order], values[order], firsts[order], ends[order]
    begins = changes(owners, values)  # The runs of one value make a *level*.
    holders, lengths = owners[begins], run_lengths(begins)
    lowest, levels = changes(holders), np.bincount(holders)
    thresholds = np.where(
        slopes[holders] >= 0, encoding.at_least[firsts[begins]], -encoding.at_least[ends[begins]]
    )

    window = (runs == 3) & (levels == 2)
    at = np.flatnonzero(window[holders] & (lengths == 1))
    inside = encoding.within(firsts[begins][at], ends[begins][at])
    thresholds[at + lowest[at]] = np.where(lowest[at], -inside, inside)

    jumbled = (np.abs(slopes) < runs - 1) & ~window
    at = jumbled[holders]
    thresholds[at & ~lowest] = encoding.sink.fresh(int((at & ~lowest).sum()))
    thresholds[lowest] = TRUE
    reached, passed = thresholds[at], np.where(np.roll(lowest, -1), FALSE, np.roll(thresholds, -1))[at]
    inside = encoding.within(firsts[jumbled[owners]], ends[jumbled[owners]])
    encoding.sink.add(-passed, reached)
    encoding.sink.add(-inside, np.repeat(np.stack([reached, -passed]), lengths[at], axis=1))
    encoding.sink.add_runs(lengths[at], inside, -reached, passed)

    least = values[begins][lowest]
    above, literals = (values[begins] - least[holders]).tolist(), thresholds.tolist()
    places = zip(least.tolist(), pairwise(offsets_of(levels).tolist()), strict=True)
    return [(base, Term(tuple(above[first:end]), literals[first + 1 : end])) for base, (first, end) in places]
