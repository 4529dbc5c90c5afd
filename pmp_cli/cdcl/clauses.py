"""What an encoding adds its clauses to."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from pmp_cli.arrays import Int32s, Int64s

XOR_PIECE = 4  # An XOR of this many literals is written out as clauses.


class ClauseSink:
    """Gathers clauses, each ended by 0. Variables count from 1, as in DIMACS."""

    def __init__(self) -> None:
        self.variables = self.literals = 0
        self.has_empty_clause = False
        self._pieces: list[bytes] = []  # Of int32.
        self._loose: list[int] = []

    def fresh(self, count: int = 1) -> int:
        """Make `count` new variables, and return the first."""
        self.variables += count
        return self.variables - count + 1

    def add_clause(self, clause: Sequence[int]) -> None:
        self.has_empty_clause |= not len(clause)
        self._loose += clause
        self._loose.append(0)

    def add(self, starts: Int64s, literals: Int32s) -> None:
        """Add clause c as `literals[starts[c]:starts[c + 1]]`."""
        self.has_empty_clause |= bool((starts[1:] == starts[:-1]).any())
        ended: Int32s = np.zeros(len(literals) + len(starts) - 1, np.int32)
        kept = np.ones(len(ended), bool)
        kept[starts[1:] + np.arange(len(starts) - 1)] = False
        ended[kept] = literals
        self._gather(ended)

    def add_ended(self, numbers: Int32s) -> None:
        """Add clauses that each end in 0. None may be empty."""
        self._gather(numbers)

    def add_rows(self, rows: Int32s | Int64s) -> None:
        """Add a clause for each row. A 0 is no literal, so rows may be of different lengths."""
        kept = np.ones((len(rows), rows.shape[1] + 1), bool)
        kept[:, :-1] = rows != 0
        self.has_empty_clause |= not kept[:, :-1].any(axis=1).all()
        ended: Int32s = np.zeros(kept.shape, np.int32)
        ended[:, :-1] = rows
        self._gather(ended[kept])

    def add_xors(self, starts: Int64s, literals: Int32s) -> None:
        """Require an odd number of true literals in each run."""
        self.has_empty_clause |= bool((starts[1:] == starts[:-1]).any())
        self._count(literals)
        numbers = literals.tolist()
        self._add_xors([numbers[a:b] for a, b in pairwise(starts.tolist()) if a < b])

    def take(self) -> bytes:
        """The clauses that were added since the last call, as int32."""
        if self._loose:
            loose, self._loose = self._loose, []
            self._gather(np.array(loose, np.int32))
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)

    def arrays(self) -> tuple[Int64s, Int32s]:
        """The same, as starts and literals."""
        ended = np.frombuffer(self.take(), np.int32)
        ends = np.flatnonzero(ended == 0)
        return np.append(0, ends - np.arange(len(ends))), ended[ended != 0]

    def _add_xors(self, xors: list[list[int]]) -> None:
        for xor in xors:
            self._encode_xor(xor)

    def _encode_xor(self, xor: list[int]) -> None:
        """A long one is cut into pieces, which new variables link."""
        while xor:
            piece, xor = xor[-XOR_PIECE:], xor[:-XOR_PIECE]
            if xor:
                link = self.fresh()
                xor += piece.pop(), link
                piece.append(-link)
            for signs in product((1, -1), repeat=len(piece)):
                if signs.count(-1) % 2 == 0:
                    self.add_clause([sign * literal for sign, literal in zip(signs, piece, strict=True)])

    def _count(self, numbers: Int32s | Int64s) -> None:
        self.variables = max(self.variables, int(numbers.max(initial=0)), -int(numbers.min(initial=0)))
        self.literals += int(np.count_nonzero(numbers))

    def _gather(self, numbers: Int32s | Int64s) -> None:
        self._count(numbers)
        self._pieces.append(numbers.astype(np.int32, copy=False).tobytes())
