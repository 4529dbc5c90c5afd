"""The clauses that a `Solver` has been given."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.options import literals_of

INTEGERS, SEQUENCES = frozenset([int]), frozenset([list, tuple])
FEW_CLAUSES = 20


def _is_plain(literals: Sequence[Any]) -> bool:
    """Whether they need neither converting nor refusing."""
    return INTEGERS.issuperset(map(type, literals)) and all(literals)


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
        literals = list(given if type(given) in SEQUENCES and _is_plain(given) else literals_of(name, given))
        self._count(literals)
        return literals

    def _count(self, literals: list[int]) -> None:
        if literals and (highest := max(map(abs, literals))) > self.variables:
            limits.VARIABLES.check(highest)
            self.variables = highest

    def append(self, clause: list[int]) -> None:
        """The literals must have been admitted."""
        self.ended.fromlist([*clause, 0])
        self.clauses += 1
        self.refuted |= not clause

    def extend(self, clauses: list[Any]) -> None:
        """Admit and append each. Many lists of plain integers are quicker to take all at once."""
        many = len(clauses) > FEW_CLAUSES and SEQUENCES.issuperset(map(type, clauses)) and all(clauses)
        if many and _is_plain(literals := list(chain.from_iterable(clauses))):
            self._count(literals)
            ends = np.cumsum(np.fromiter(map(len, clauses), np.int64))
            self.ended.frombytes(np.insert(np.array(literals, np.int32), ends, 0).tobytes())
            self.clauses += len(clauses)
            return
        for clause in clauses:
            self.append(self.admit("literals", clause))

    def arrays(self) -> tuple[Int64s, Int32s]:
        """Where each clause starts, and the literals."""
        numbers = np.array(self.ended, np.int32)
        ends = np.flatnonzero(numbers == 0)
        return np.append(0, ends - np.arange(len(ends))), numbers[numbers != 0]
