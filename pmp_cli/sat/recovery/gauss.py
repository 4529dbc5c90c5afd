"""Structured Gaussian elimination over GF(2) (LaMacchia and Odlyzko, 1990).

A variable that is in one sparse row only is solved from that row. Where there is none, a row is set aside as
dense. On random 3-XORSAT a few percent of the rows end up dense, and only those cost cubic time.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator
from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.errors import Refuted
from pmp_cli.model.xors import Xors

ENTRY_WORK, ADDITION_WORK, BITS_A_WORK = 1500, 150, 30
MOST_BITS = 4_000_000_000  # In the dense rows.


def solve_parities(xors: Xors, sample: Int32s) -> Generator[float, None, None]:
    """Make `sample` satisfy the rows, none of which repeats a variable, and yield the work of each step.

    It leaves the sample alone if that would take too much memory. Raises `Refuted`.
    """
    scopes, starts = (np.abs(xors.literals) - 1).tolist(), xors.starts.tolist()
    rows = [scopes[begin:end] for begin, end in pairwise(starts)]
    parities = (~np.logical_xor.reduceat(xors.literals < 0, xors.starts[:-1])).tolist()
    sparse: dict[int, set[int]] = {}  # The sparse rows of each variable.
    for number, row in enumerate(rows):
        for variable in row:
            sparse.setdefault(variable, set()).add(number)
        yield ENTRY_WORK * len(row) / 2
    columns, target, dense = dict.fromkeys(sparse, 0), 0, 0  # Bit i belongs to dense row i.
    heap = sorted((len(numbers), variable) for variable, numbers in sparse.items())
    pivots = []
    while heap:
        degree, variable = heapq.heappop(heap)
        if degree != len(sparse[variable]) or not degree:
            continue
        number = min(sparse[variable])
        added = columns[variable] if degree == 1 else 1 << dense  # The dense rows that gain this row.
        for other in rows[number]:
            columns[other] ^= added
            sparse[other].remove(number)
            heapq.heappush(heap, (len(sparse[other]), other))
        target ^= added * parities[number]
        if degree == 1:
            pivots.append((variable, number))
        elif (dense := dense + 1) * (len(columns) - len(pivots)) > MOST_BITS:
            return
        yield len(rows[number]) * (ENTRY_WORK + dense / BITS_A_WORK)
    true = yield from _combination(columns, target, dense)
    for variable, number in reversed(pivots):
        if sum(other in true for other in rows[number]) % 2 != parities[number]:
            true.add(variable)
    sample[list(columns)] = 0
    sample[list(true)] = 1


def _combination(columns: dict[int, int], target: int, bits: int) -> Generator[float, None, set[int]]:
    """Variables whose columns add up to the target."""
    basis: dict[int, int] = {}  # By length. Below its `bits`, a vector says which `members` it sums.
    members: list[int] = []

    def reduced(vector: int) -> tuple[int, float]:
        additions = 1
        while (length := vector.bit_length()) in basis:
            vector ^= basis[length]
            additions += 1
        return vector, additions * (ADDITION_WORK + bits / BITS_A_WORK)

    for variable, column in columns.items():
        if column and len(members) < bits:
            vector, work = reduced(column << bits | 1 << len(members))
            if vector >> bits:
                basis[vector.bit_length()] = vector
                members.append(variable)
            yield work
    used = reduced(target << bits)[0]
    if used >> bits:
        raise Refuted("Gaussian elimination reaches a contradiction")
    return {variable for place, variable in enumerate(members) if used >> place & 1}
