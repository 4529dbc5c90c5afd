"""A ceiling on a weighted sum: the dynamic polynomial watchdog (Paxian, Reimer and Becker, 2018)."""

from __future__ import annotations

import math

from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.maxsat.totalizer import Totalizer


class PolynomialWatchdog:
    """Each bit of the weights has a unary count, half of which carries into the next.

    Only the highest count is limited. A tare, set by assumptions, makes up the rest of the ceiling.
    """

    def __init__(self, weights: dict[int, int], most: int) -> None:
        """A literal of `weights` costs its weight when false. The ceiling will never be above `most`."""
        self._unit = math.gcd(*weights.values()) or 1
        self._too_dear = [literal for literal, weight in weights.items() if weight > most]
        units = {-literal: weight // self._unit for literal, weight in weights.items() if weight <= most}
        self._top = max(units.values(), default=1).bit_length() - 1
        self._columns = [[paid for paid in units if units[paid] >> bit & 1] for bit in range(self._top + 1)]
        self._limits = [(most // self._unit >> self._top) + 1 << bit for bit in range(self._top, -1, -1)]
        self._tare: list[int] = []
        self._highest: list[int] = []

    @property
    def clauses(self) -> int:
        """About how many `load` adds."""
        total = carried = 0
        for column, limit in zip(self._columns, self._limits, strict=True):
            count = min(len(column) + carried, limit)
            total, carried = total + len(column) * count + carried, count // 2
        return total

    def load(self, cdcl: Cdcl) -> None:
        for literal in self._too_dear:
            cdcl.add_clause([literal])
        self._tare = [cdcl.fresh() for _ in range(self._top)]
        for bit, (column, limit) in enumerate(zip(self._columns, self._limits, strict=True)):
            parts = Totalizer.over(column + self._tare[bit : bit + 1]), Totalizer(self._highest[1::2])
            self._highest = Totalizer(parts=parts).count_to(cdcl, limit)

    def at(self, most: int) -> list[int]:
        """The assumptions under which the false weights cost at most this much."""
        whole, rest = divmod(most // self._unit, 1 << self._top)
        tare = [-literal if rest >> bit & 1 else literal for bit, literal in enumerate(self._tare)]
        return [-literal for literal in self._highest[whole : whole + 1]] + tare
