"""Weights that may be negative or fractional: as they were given, and as integers for the search."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.errors import InputError

MOST_TOTAL = 2**56  # Of the integers' magnitudes, so that every form of an objective fits 64 bits.
MOST_DIGITS = 15  # A float that so few decimal digits spell stands for that decimal.
GRAIN = Fraction(1, 2**1074)  # Every float is a multiple of this.
ROUNDING = 16  # Units by which the float nearest to a sum can be off.


class Weights(NamedTuple):
    """A *total* is a sum of them, counted in units if they are `exact`, and otherwise in grains."""

    given: Floats | Int64s
    numbers: Int64s  # Each weight is this many units, or within half a unit of that.
    unit: Fraction
    exact: bool

    @classmethod
    def of(cls, given: Floats | Int64s) -> Weights:
        with np.errstate(over="ignore"):
            size = float(np.abs(given, dtype=float).sum())
        if not math.isfinite(4 * size):
            raise InputError("the sum of the weights is too large for a floating-point number")
        if given.dtype.kind == "i" and size < MOST_TOTAL:
            return cls(given, given.astype(np.int64), Fraction(1), True)
        largest = float(np.abs(given, dtype=float).max(initial=0))
        for digits in range(MOST_DIGITS + 1):
            if size * 10**digits >= MOST_TOTAL or largest * 10**digits >= 10**MOST_DIGITS:
                break
            if all((np.rint(part * 10**digits) / 10**digits == part).all() for part in (given[:100], given)):
                return cls(given, np.rint(given * 10**digits).astype(np.int64), Fraction(1, 10**digits), True)
        exponent = max(math.frexp(size)[1] - MOST_TOTAL.bit_length() + 1, -1074)
        numbers = np.rint(np.ldexp(given.astype(float), -exponent))
        exact = given.dtype.kind == "f" and bool((np.ldexp(numbers, exponent) == given).all())
        return cls(given, numbers.astype(np.int64), Fraction(2) ** exponent, exact)

    def total(self, factors: Int64s) -> int:
        """Each factor is −1, 0 or 1."""
        if self.exact:
            return int(self.numbers @ factors)
        terms = (self.given * factors).tolist()
        return int(Fraction(sum(terms) if self.given.dtype.kind == "i" else math.fsum(terms)) / GRAIN)

    def least_total(self, units: int) -> int:
        """No sum whose `numbers` come to so many units has a lower total."""
        return units if self.exact else int((units - len(self.numbers) - ROUNDING) * self.unit / GRAIN)

    def reported(self, total: int) -> int | float:
        """An integer, if the weights are whole."""
        value = total * (self.unit if self.exact else GRAIN)
        return int(value) if self.given.dtype.kind == "i" or (self.exact and self.unit >= 1) else float(value)
