"""The clauses that a `Solver` has been given."""

from __future__ import annotations

from array import array
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.options import literals_of

PLAIN = frozenset([int])


class GrowingFormula:
    """Clauses are only ever appended, so a reader need only remember how far into `ended` it has come."""

    def __init__(self) -> None:
        self.ended = array("i")  # The literals of each clause, and then 0.
        self.variables = self.clauses = 0
        self.suits_cdcl = False  # Its shape has been found to.
        self.refuted = False  # It is known to have no model,
        self.refuter: str | None = "presolve"  # thanks to this stage.

    @property
    def literals(self) -> int:
        return len(self.ended) - self.clauses

    def admit(self, name: str, given: Any) -> list[int]:
        """Check a list of literals, and count their variables in."""
        plain = type(given) in (list, tuple) and PLAIN.issuperset(map(type, given)) and 0 not in given
        literals = list(given if plain else literals_of(name, given))
        if literals and (highest := max(map(abs, literals))) > self.variables:
            limits.VARIABLES.check(highest)
            self.variables = highest
        return literals

    def append(self, clause: list[int]) -> None:
        """The literals must have been admitted."""
        self.ended.fromlist([*clause, 0])
        self.clauses += 1
        self.refuted |= not clause

    def arrays(self) -> tuple[Int64s, Int32s]:
        """Where each clause starts, and the literals."""
        numbers = np.array(self.ended, np.int32)
        ends = np.flatnonzero(numbers == 0)
        return np.append(0, ends - np.arange(len(ends))), numbers[numbers != 0]
