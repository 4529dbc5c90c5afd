"""An integer linear program in exact numbers, and the part of it that floating point can be trusted with.

HiGHS works to tolerances of about 10⁻⁷. So it gets only rows whose numbers are small enough for a whole unit
to stand far above those, and an objective that is rounded down to such numbers. Either step relaxes the
program. A bound on the relaxation holds for the problem, and a solution has to pass the problem's check.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s, offsets_of, run_sums

MOST_COEFFICIENT = 10**5  # In a row or in the objective.
MOST_ACTIVITY = 10**9  # The magnitude of a variable, or of the sum of a row.
MARGIN = 2e-7  # A bound is lowered by this part of itself before it is rounded up.


class Arrays(NamedTuple):
    """Make Σ costs·x small, with low ≤ x ≤ high and least ≤ Σ coefficients·x[columns] ≤ most in each row."""

    costs: Floats
    low: Floats
    high: Floats
    least: Floats
    most: Floats
    starts: Int32s
    columns: Int32s
    coefficients: Floats


class Program(NamedTuple):
    """Each variable counts from 0. Those from `first` on are the factor graph's, less their `lows`."""

    arrays: Arrays
    first: int
    lows: Int64s
    scale: int  # The problem's total is at least this many times the program's,
    offset: int  # plus this.
    margin: float  # By which the library's bounds are lowered, beside a part of their own size.
    is_tight: bool  # Whether it is the problem itself, with a relaxation that is likely to come near it.

    @property
    def entries(self) -> int:
        return len(self.arrays.columns)

    @property
    def last(self) -> int:
        return self.first + len(self.lows)

    def values(self, shifted: Floats) -> Int64s:
        return np.rint(shifted).astype(np.int64) + self.lows

    def shifted(self, values: Int64s) -> Floats:
        return (values - self.lows).astype(float)

    def floor(self, bound: float) -> int:
        """The least total of the problem, by a bound that HiGHS has found."""
        return self.offset + self.scale * math.ceil(bound - self.margin - MARGIN * abs(bound))

    def cutoff(self, total: int) -> float:
        """Any solution with a lower total costs the program less than this."""
        return (total - 1 - self.offset) // self.scale + 0.9


class ProgramBuilder:
    def __init__(self, low: Sequence[int], high: Sequence[int]) -> None:
        self.low, self.high = list(low), list(high)
        self.exact = True
        self._limits: list[tuple[float, float]] = []
        self._lengths: list[int] = []
        self._columns: list[int] = []
        self._coefficients: list[int] = []

    def new(self, count: int = 1) -> range:
        """So many further variables over 0 and 1."""
        self.low += [0] * count
        self.high += [1] * count
        return range(len(self.low) - count, len(self.low))

    def bounds(self, terms: Mapping[int, int]) -> tuple[int, int]:
        least = sum(c * (self.low[v] if c > 0 else self.high[v]) for v, c in terms.items())
        most = sum(c * (self.high[v] if c > 0 else self.low[v]) for v, c in terms.items())
        return least, most

    def require(self, terms: Mapping[int, int], least: float = -math.inf, most: float = math.inf) -> None:
        """Add a row, unless its numbers are too large. Variables count from their lower bounds in it."""
        shift = sum(c * self.low[v] for v, c in terms.items())
        terms = {v: c for v, c in terms.items() if c and self.low[v] < self.high[v]}
        activity = sum(abs(c) * (self.high[v] - self.low[v]) for v, c in terms.items())
        if activity > MOST_ACTIVITY or max(map(abs, terms.values()), default=0) > MOST_COEFFICIENT:
            self.exact = False
            return
        self._limits.append((_limit(least, shift, activity), _limit(most, shift, activity)))
        self._lengths.append(len(terms))
        self._columns += terms
        self._coefficients += terms.values()

    def require_clauses(self, starts: Int64s, literals: Int32s) -> None:
        """Literal ±(v + 1) is on variable v, which must be over 0 and 1, and in its clause only once."""
        negatives = run_sums(literals < 0, starts)
        self._limits += [(1 - count, math.inf) for count in negatives.tolist()]
        self._lengths += np.diff(starts).tolist()
        self._columns += (np.abs(literals) - 1).tolist()
        self._coefficients += np.sign(literals).tolist()

    def program(
        self, cost: Mapping[int, int], shown: range, is_linear: bool, constant: int = 0
    ) -> Program | None:
        """None if a variable of the objective is too wide. `shown` are those of the factor graph."""
        widths = [high - low for low, high in zip(self.low, self.high, strict=True)]
        moving = {v: c for v, c in cost.items() if c and widths[v]}
        if any(widths[v] > MOST_ACTIVITY for v in moving):
            return None
        divisor = math.gcd(*moving.values()) or 1
        largest = max(map(abs, moving.values()), default=0)
        scale = divisor if largest <= divisor * MOST_COEFFICIENT else -(-largest // MOST_COEFFICIENT)
        costs = np.zeros(len(widths))
        costs[list(moving)] = [c // scale for c in moving.values()]
        least, most = np.array(self._limits, float).reshape(-1, 2).T
        arrays = Arrays(
            costs,
            np.zeros(len(widths)),
            np.array([min(width, MOST_ACTIVITY) for width in widths], float),  # A wider one is in no row.
            least.copy(),
            most.copy(),
            offsets_of(np.array(self._lengths, np.int64)).astype(np.int32),
            np.array(self._columns, np.int32),
            np.array(self._coefficients, float),
        )
        offset = constant + sum(c * self.low[v] for v, c in cost.items())
        lows, margin = (
            np.array(self.low[shown.start : shown.stop], np.int64),
            1e-3 + 1e-10 * float(abs(costs) @ arrays.high),
        )
        return Program(arrays, shown.start, lows, scale, offset, margin, is_linear and self.exact)


def _limit(limit: float, shift: int, activity: int) -> float:
    """Past what the row can reach, one limit says as much as another."""
    return limit if math.isinf(limit) else max(-activity - 1, min(limit - shift, activity + 1))
