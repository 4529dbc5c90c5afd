"""Sums in the order encoding: terms are merged two at a time, until a last step can compare three.

As a balanced tree that is the generalized totalizer (Joshi, Martins and Manquinho, 2015), and as a chain a
decision diagram. Steps over the same values share their clauses, written over places in a row of literals.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.csp.encoding.sink import FALSE, TRUE, Sink, changes
from pmp_cli.csp.encoding.terms import Term
from pmp_cli.stopping import checkpoint

Values: TypeAlias = tuple[int, ...]
ZERO = Term((0,), [])


class Window(NamedTuple):
    """The totals to tell apart. None may be higher, and if `exact` none lower; else those count as `low`."""

    low: int
    high: int
    exact: bool


class Plan(NamedTuple):
    clauses: float  # About how many it takes.
    pairs: list[tuple[int, int]]  # What to merge. Results are numbered on from the terms.
    rest: list[int]  # What is left.


def plan_merges(terms: Sequence[Values], window: Window, left: int) -> Plan:
    """The cheaper of a tree and a chain that leave this many terms."""
    return min((_plan(terms, window, left, chain) for chain in (False, True)), key=lambda plan: plan.clauses)


def _plan(terms: Sequence[Values], window: Window, left: int, chain: bool) -> Plan:
    total, clauses = sum(values[-1] for values in terms), 0.0
    heap = sorted((len(values), values[-1], index, len(values)) for index, values in enumerate(terms))
    pairs: list[tuple[int, int]] = []
    while len(heap) > left:
        (_, first_top, first, a), (_, second_top, second, b) = heapq.heappop(heap), heapq.heappop(heap)
        top = first_top + second_top
        size = max(1, min(a * b, min(window.high, top) - max(window.low - total + top, 0) + 1))
        clauses += a * b + size
        heapq.heappush(heap, (0 if chain else size, top, len(terms) + len(pairs), size))
        pairs.append((first, second))
    sizes = sorted([1, 1, 1, *(size for *_, size in heap)])
    return Plan(
        (clauses + sizes[-2] * sizes[-3]) * (1 + window.exact), pairs, [index for _, _, index, _ in heap]
    )


class _Step:
    """Clauses over rows of literals: TRUE, and then the thresholds of three terms."""

    def __init__(self, a: Values, b: Values, c: Values | None, window: Window) -> None:
        """Without `c`, it is to be a + b. With it, the three must add up to a total in the window."""
        sums = np.add.outer(np.array(a), np.array(b))
        if c is None:
            made = np.sort(sums if window.exact else np.maximum(sums, window.low), axis=None)
            made = made[changes(made) & (made >= window.low) & (made <= window.high)]
            self.values: Values = tuple(made.tolist()) or (window.low,)
        else:
            self.values = c
        third = np.array(self.values)
        first, second, thresholds = (
            _places(1, a),
            _places(len(a), b),
            _places(len(a) + len(b) - 1, self.values),
        )
        if c is None:
            above, below = (
                thresholds[third.searchsorted(sums)],
                -thresholds[third.searchsorted(sums, "right")],
            )
        else:
            above = -thresholds[third.searchsorted(window.high - sums, "right")]
            below = thresholds[third.searchsorted(window.low - sums)]
        parts = [_staircase(-first[:-1], -second[:-1], above)]
        if window.exact:
            parts.append(_staircase(first[:0:-1], second[:0:-1], below[::-1, ::-1]))
        if c is None:
            parts.append(
                np.stack([-thresholds[2:-1], thresholds[1:-2], np.full_like(thresholds[2:-1], FALSE)], axis=1)
            )
        self.clauses = np.concatenate(parts)
        self.rows: list[list[int]] = []


def _places(before: int, values: Values) -> Int64s:
    """For each value, and one past the last: the signed place, from 1, of "at least this" in a row."""
    return np.array([TRUE, *range(before + 1, before + len(values)), FALSE])


def _staircase(rows: Int64s, columns: Int64s, cells: Any) -> Int64s:
    """A clause for each cell that says more than those above it and before it."""
    new = cells != TRUE
    new[1:] &= cells[1:] != cells[:-1]
    new[:, 1:] &= cells[:, 1:] != cells[:, :-1]
    row, column = np.nonzero(new)
    return np.stack([rows[row], columns[column], cells[new]], axis=1)


class Merges:
    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._steps: dict[tuple[Values, Values, Values | None, Window], _Step] = {}

    def carry_out(self, plan: Plan, terms: Sequence[Term], window: Window) -> list[Term]:
        """Return the terms that are left."""
        terms, tops = list(terms), [term.values[-1] for term in terms]
        total = sum(tops)
        for first, second in plan.pairs:
            a, b, top = terms[first], terms[second], tops[first] + tops[second]
            own = Window(max(window.low - total + top, 0), min(window.high, top), window.exact)
            step = self._step(a.values, b.values, None, own)
            terms.append(Term(step.values, self._sink.few(len(step.values) - 1)))
            tops.append(top)
            step.rows.append([TRUE, *a.thresholds, *b.thresholds, *terms[-1].thresholds])
        return [terms[index] for index in plan.rest]

    def compare(self, terms: Sequence[Term], window: Window) -> None:
        """Keep the total of at most three terms in the window."""
        a, b, c = sorted([ZERO, ZERO, *terms], key=lambda term: len(term.values))[-3:]
        self._step(a.values, b.values, c.values, window).rows.append(
            [TRUE, *a.thresholds, *b.thresholds, *c.thresholds]
        )

    def _step(self, a: Values, b: Values, c: Values | None, window: Window) -> _Step:
        if (step := self._steps.get((a, b, c, window))) is None:
            checkpoint()
            step = self._steps[a, b, c, window] = _Step(a, b, c, window)
        return step

    def flush(self) -> None:
        for step in self._steps.values():
            self._sink.add_rows(np.array(step.rows)[:, np.abs(step.clauses) - 1] * np.sign(step.clauses))
        self._steps.clear()
