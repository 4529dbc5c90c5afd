"""Sums in binary, by full adders (Eén and Sörensson, 2006): small at any width, but slow to propagate."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import product

import numpy as np

from pmp_cli.engines.general.encoding.sink import FALSE, TRUE, Sink, changes
from pmp_cli.engines.general.encoding.terms import Term

ADDER_CLAUSES = 14


def adder_clauses(terms: Sequence[tuple[int, ...]]) -> int:
    """About how many a sum of terms with these values takes."""
    bits = sum(values[1].bit_count() if len(values) == 2 else values[-1].bit_length() for values in terms)
    return ADDER_CLAUSES * bits + 2 * sum(map(len, terms))


class Adders:
    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._adders: list[list[int]] = []  # Three inputs, the sum and the carry.

    def total(self, terms: Sequence[Term]) -> list[int]:
        """Its bits, from the lowest."""
        width = sum(term.values[-1] for term in terms).bit_length()
        columns: list[deque[int]] = [deque() for _ in range(width + 1)]
        for term in terms:
            for column, bit in zip(columns, self._bits(term), strict=False):
                if bit != FALSE:
                    column.append(bit)
        for place, column in enumerate(columns[:-1]):
            while len(column) > 1:
                inputs = [column.popleft() if column else FALSE for _ in range(3)]
                bit, carry = self._sink.few(2)
                self._adders.append([*inputs, bit, carry])
                column.append(bit)
                columns[place + 1].append(carry)
        return [column[0] if column else FALSE for column in columns[:-1]]

    def _bits(self, term: Term) -> list[int]:
        places = range(term.values[-1].bit_length())
        if len(term.thresholds) == 1:
            return [term.thresholds[0] if term.values[1] >> place & 1 else FALSE for place in places]
        values, thresholds, bits = np.array(term.values), np.array([TRUE, *term.thresholds, FALSE]), []
        for place in places:
            digits = values >> place & 1
            firsts = np.flatnonzero(changes(digits))
            if len(firsts) <= 2:
                bits.append(int(thresholds[firsts[1]]) if len(firsts) == 2 else FALSE)
            else:
                bits += self._sink.few(1)
                ends = np.append(firsts[1:], len(values))
                self._sink.add(-thresholds[firsts], thresholds[ends], (2 * digits[firsts] - 1) * bits[-1])
        return bits

    def at_most(self, bits: Sequence[int], limit: int, condition: int = TRUE) -> None:
        """Where `condition` holds, keep a number at or below a limit that it has the bits for."""
        higher = [-condition]
        for place in reversed(range(len(bits))):
            if limit >> place & 1:
                higher.append(-bits[place])
            else:
                self._sink.add_rows(np.array([*higher, -bits[place]]))

    def at_least(self, bits: Sequence[int], limit: int) -> None:
        self.at_most([-bit for bit in bits], 2 ** len(bits) - 1 - limit)

    def flush(self) -> None:
        if not self._adders:
            return
        a, b, c, bit, carry = np.array(self._adders).T
        self._adders = []
        for i, j, k in product((1, -1), repeat=3):
            self._sink.add(-i * a, -j * b, -k * c, i * j * k * bit)
        for sign, (first, second) in product((1, -1), ((a, b), (a, c), (b, c))):
            self._sink.add(-sign * first, -sign * second, sign * carry)
