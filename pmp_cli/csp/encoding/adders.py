"""Sums in binary, by full adders (Eén and Sörensson, 2006): small at any width, but slow to propagate."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import product

import numpy as np

from pmp_cli.csp.encoding.sink import FALSE, TRUE, Sink, changes
from pmp_cli.csp.encoding.terms import Term

ADDER_CLAUSES = 14


def adder_clauses(terms: Sequence[tuple[int, ...]]) -> int:
    """About how many a sum of terms with these values takes."""
    bits = sum(values[1].bit_count() if len(values) == 2 else values[-1].bit_length() for values in terms)
    return ADDER_CLAUSES * bits + 2 * sum(map(len, terms))


class Adders:
    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._outputs: dict[tuple[int, ...], tuple[int, int]] = {}  # Of each adder, by its inputs.
        self._unsent: list[tuple[int, ...]] = []  # Three inputs, the sum and the carry.

    def total(self, terms: Sequence[Term]) -> list[int]:
        """Its bits, from the lowest."""
        bits = [(1 << place, bit) for term in terms for place, bit in enumerate(self._bits(term))]
        return self.weighted_sum(bits, sum(term.values[-1] for term in terms))

    def weighted_sum(self, terms: Sequence[tuple[int, int]], most: int) -> list[int]:
        """The same for positive weights on literals, whose sum cannot pass `most`."""
        columns: list[deque[int]] = [deque() for _ in range(most.bit_length() + 1)]
        for weight, literal in terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1 and literal != FALSE:
                    columns[place].append(literal)
        for place, column in enumerate(columns[:-1]):
            while len(column) > 1:
                bit, carry = self.added(*(column.popleft() if column else FALSE for _ in range(3)))
                column.append(bit)
                columns[place + 1].append(carry)
        return [column[0] if column else FALSE for column in columns[:-1]]

    def added(self, *inputs: int) -> tuple[int, int]:
        """The sum and the carry of three bits. Those of their opposites are the opposites."""
        a, b, c = key = tuple(sorted(inputs))
        if opposites := self._outputs.get((-c, -b, -a)):
            return -opposites[0], -opposites[1]
        if key not in self._outputs:
            bit, carry = self._sink.few(2)
            self._outputs[key] = bit, carry
            self._unsent.append((*key, bit, carry))
        return self._outputs[key]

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
        if not self._unsent:
            return
        a, b, c, bit, carry = np.array(self._unsent).T
        self._unsent = []
        for i, j, k in product((1, -1), repeat=3):
            self._sink.add(-i * a, -j * b, -k * c, i * j * k * bit)
        for sign, (first, second) in product((1, -1), ((a, b), (a, c), (b, c))):
            self._sink.add(-sign * first, -sign * second, sign * carry)
