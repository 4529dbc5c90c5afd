"""Chooses how each sum is encoded: as a clause, by merges as far as a budget goes, or by adders."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from pmp_cli.csp.encoding.adders import Adders, adder_clauses
from pmp_cli.csp.encoding.merges import ZERO, Merges, Window, plan_merges
from pmp_cli.csp.encoding.sink import FALSE, TRUE, Sink
from pmp_cli.csp.encoding.terms import Bounded, Term
from pmp_cli.stopping import checkpoint

# Merges propagate far better than adders. They may take this many times the clauses,
PREMIUM = 4
BUDGET = 200_000  # and beyond that, this many in all.


class Sums:
    def __init__(self, sink: Sink) -> None:
        self._sink, self._merges, self._adders = sink, Merges(sink), Adders(sink)

    def require(self, sums: Sequence[Bounded]) -> None:
        planned, adders = cache(plan_merges), cache(adder_clauses)
        pending = []
        clauses: list[list[int]] = []
        for terms, low, high in sums:
            checkpoint()
            total = sum(term.values[-1] for term in terms)
            low, high = max(low, 0), min(high, total)
            if high == total and low > 0:
                terms, low, high = [term.reversed() for term in terms], 0, total - low
            terms, unit = _reduced(terms)
            low, high, total = -(-low // unit), high // unit, total // unit
            if low > high:
                clauses.append([])
            elif high == total:
                continue
            elif low == 0 and all(term.values[-1] - term.values[-2] >= total - high for term in terms):
                clauses.append([-term.thresholds[-1] for term in terms])
            else:
                shapes, window = tuple([term.values for term in terms]), Window(low or high, high, low > 0)
                pending.append((planned(shapes, window, 3), adders(shapes), terms, window))
        literals = np.array([literal for clause in clauses for literal in clause], np.int64)
        self._sink.add_runs(
            np.array(list(map(len, clauses)), np.int64), literals, np.full(len(clauses), FALSE)
        )
        budget = float(BUDGET)
        for plan, otherwise, terms, window in sorted(pending, key=lambda each: each[0].clauses):
            checkpoint()
            if plan.clauses <= PREMIUM * otherwise or (budget := budget - plan.clauses) >= 0:
                self._merges.compare(self._merges.carry_out(plan, terms, window), window)
            else:
                bits = self._adders.total(terms)
                self._adders.at_most(bits, window.high)
                self._adders.at_least(bits, window.low if window.exact else 0)

    def meter(self, terms: Sequence[Term], low: int, high: int) -> Callable[[int], int]:
        """A function from a limit between `low` and `high` to a literal that keeps the total within it."""
        terms, unit = _reduced(terms)
        shapes = [term.values for term in terms]
        top = sum(values[-1] for values in shapes)
        window = Window(min(max(low, 0) // unit, top), min(max(high, 0) // unit, top), False)
        plan = plan_merges(shapes, window, 1)
        if plan.clauses <= PREMIUM * adder_clauses(shapes) + BUDGET:
            [total] = self._merges.carry_out(plan, terms, window) or [ZERO]
            thresholds = [TRUE, *total.thresholds, FALSE]
            return lambda limit: -thresholds[bisect_right(total.values, limit // unit)]
        bits = self._adders.total(terms)

        def at_most(limit: int) -> int:
            if limit < 0:
                return FALSE
            [condition] = self._sink.few(1)
            self._adders.at_most(bits, min(limit // unit, top), condition)
            return condition

        return at_most

    def flush(self) -> None:
        self._merges.flush()
        self._adders.flush()
        self._sink.flush()


def _reduced(terms: Sequence[Term]) -> tuple[list[Term], int]:
    """The terms in order of their values, divided by their greatest common divisor, and that."""
    unit = math.gcd(*(term.values[1] for term in terms)) or 1
    if unit > 1:
        unit = math.gcd(*(value for term in terms for value in term.values))
    if unit > 1:
        terms = [Term(tuple([value // unit for value in term.values]), term.thresholds) for term in terms]
    return sorted(terms, key=lambda term: term.values), unit
