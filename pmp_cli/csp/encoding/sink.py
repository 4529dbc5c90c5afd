"""Gathers clauses as arrays, and takes the constants out of them on their way to the library."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli.arrays import Bools, Int64s, offsets_of
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.cdcl.clauses import ClauseSink

TRUE, FALSE = 1, -1  # The library's first variable.
PIECE = 1 << 21  # Literals that are gathered before they are sent.


class Sink:
    def __init__(self, cdcl: ClauseSink) -> None:
        self._cdcl = cdcl
        self._lengths: list[Int64s] = []
        self._literals: list[Int64s] = []
        self._size = 0
        cdcl.add_clause([cdcl.fresh()])
        assert cdcl.variables == TRUE

    def fresh(self, *shape: int) -> Int64s:
        count = math.prod(shape)
        return np.arange(count).reshape(shape) + self._cdcl.fresh(count)

    def few(self, count: int) -> list[int]:
        """As `fresh`, for code that works term by term."""
        first = self._cdcl.fresh(count)
        return list(range(first, first + count))

    def add(self, *columns: Any) -> None:
        """A clause for each element of the columns, broadcast against each other."""
        self.add_rows(np.stack(np.broadcast_arrays(*columns), axis=-1))

    def add_rows(self, rows: Any) -> None:
        """The last axis is that of a clause."""
        self._gather(np.full(rows.size // rows.shape[-1], rows.shape[-1]), rows.ravel())

    def add_runs(self, lengths: Int64s, literals: Int64s, *heads: Int64s) -> None:
        """A clause for each run of `literals`, together with its element of each of `heads`."""
        places = np.repeat(offsets_of(lengths)[:-1], len(heads))
        self._gather(lengths + len(heads), np.insert(literals, places, np.stack(heads, axis=1).ravel()))

    def _gather(self, lengths: Int64s, literals: Int64s) -> None:
        checkpoint()
        self._lengths.append(lengths)
        self._literals.append(literals)
        self._size += len(literals)
        if self._size > PIECE:
            self.flush()

    def flush(self) -> None:
        if self._size:
            lengths, literals = np.concatenate(self._lengths), np.concatenate(self._literals)
            starts = offsets_of(lengths)[:-1]
            needed = ~np.logical_or.reduceat(literals == TRUE, starts)
            kept = np.repeat(needed, lengths) & (literals != FALSE)
            lengths = np.add.reduceat(kept, starts, dtype=np.int64)[needed]
            self._cdcl.add(offsets_of(lengths), literals[kept].astype(np.int32))
        self._lengths, self._literals, self._size = [], [], 0


def spans(firsts: Any, lengths: Any) -> tuple[Int64s, Int64s]:
    """Every number of the ranges that begin at `firsts`, end to end: the range that it is in, and itself."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) + (firsts - offsets_of(lengths)[:-1])[owners]


def changes(*keys: Any) -> Bools:
    """Where a run of elements begins that are equal in all the keys."""
    begins = np.zeros(len(keys[0]), bool)
    begins[:1] = True
    for key in keys:
        begins[1:] |= key[1:] != key[:-1]
    return begins


def run_lengths(begins: Bools) -> Int64s:
    return np.diff(np.flatnonzero(begins), append=len(begins))
