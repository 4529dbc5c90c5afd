"""Whether a formula suits CDCL, judged by its shape.

CDCL takes time exponential in the size of a random formula, whose factor graph is locally a tree. Encoded
problems are full of short loops and binary clauses, and there it is the favorite at any size.

Its work, as a multiple of that of all the other searches together:

- For a formula that is full of short loops, or has XOR lines, mostly binary clauses, or over a tenth of them
  and very uneven degrees: 8 times, and up to 32 while the others stay far from a solution. While they leave
  only one clause false, it starts at 2 and soon returns to 8.
- For one of up to 4000 literals, or with over a tenth of its clauses binary: 8 times, or 2 while the others
  leave only one clause false.
- For any other, which is taken to be random: from 8 times down to 1/32, with the fourth power of the size.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.cdcl.encoding import FULL_WEIGHT, LEAST_WEIGHT, TRACTABLE_LITERALS
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """These set only the first weights. They were chosen on the public formulas of docs/results."""

    binary_clauses: float = 0.1  # A formula with this share of them counts as encoded,
    excess_repeats: float = 0.1  # and so does one where this share of neighbors recur, beyond chance.
    mostly_binary: float = 0.6  # Past this share even a random formula is easy for CDCL.
    uneven_degrees: float = 3  # Their variance over their mean.
    # How much is looked at. More would be surer, and slow the start of every search.
    probed_literals: int = 300_000
    probed_variables: int = 16
    probed_clauses: int = 50
    probed_length: int = 16


TUNING = Tuning()


class Shape:
    """Only the first clauses of a large formula are looked at."""

    def __init__(self, starts: Int64s, literals: Int32s, variables: int) -> None:
        self._size, self._variables = len(literals), variables
        self._starts = starts[: max(2, np.searchsorted(starts, TUNING.probed_literals))]
        self._literals = literals[: self._starts[-1]]

    @property
    def cdcl_weight(self) -> float:
        """See `Encoding.cdcl_weight`."""
        if self._size <= TRACTABLE_LITERALS or self.encoded:
            return FULL_WEIGHT
        return max(LEAST_WEIGHT, FULL_WEIGHT * (TRACTABLE_LITERALS / self._size) ** 4)

    @property
    def encoded(self) -> bool:
        return self.partly_binary or self.loopy

    @property
    def partly_binary(self) -> bool:
        return self._binary > TUNING.binary_clauses

    @property
    def favorite(self) -> bool:
        """See `Encoding.favorite`."""
        return self.mostly_binary or self.loopy or (self.partly_binary and self._uneven)

    @property
    def mostly_binary(self) -> bool:
        return self._binary > TUNING.mostly_binary

    @cached_property
    def _uneven(self) -> bool:
        """In a random formula, the variance of the degrees equals their mean."""
        degrees = np.bincount(np.abs(self._literals))
        degrees = degrees[degrees > 0]
        return bool(degrees.var() > TUNING.uneven_degrees * degrees.mean())

    @cached_property
    def _binary(self) -> float:
        return np.count_nonzero(np.diff(self._starts) == 2) / max(1, len(self._starts) - 1)

    @cached_property
    def loopy(self) -> bool:
        """Whether the clauses of a variable meet in other variables more often than by chance."""
        starts, literals, variables = self._starts, self._literals, self._variables
        probed = np.zeros(2 * variables + 1, bool)  # By signed literal.
        picks = literals[:: len(literals) // TUNING.probed_variables + 1]
        probed[picks] = probed[-picks] = True
        places = np.flatnonzero(probed[literals])
        owners, clauses = np.abs(literals[places]), np.searchsorted(starts, places, "right") - 1
        distinct = expected = 0.0
        for variable in set(owners.tolist()):
            runs = [
                literals[starts[c] : starts[c + 1]]
                for c in clauses[owners == variable][: TUNING.probed_clauses]
            ]
            neighbors = np.abs(np.concatenate([run[: TUNING.probed_length] for run in runs]))
            neighbors = neighbors[neighbors != variable]
            distinct += len(set(neighbors.tolist()))
            expected += variables * (1 - (1 - 1 / variables) ** len(neighbors))
        return expected - distinct > TUNING.excess_repeats * expected
