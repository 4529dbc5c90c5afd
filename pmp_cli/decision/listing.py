"""Listing solutions by backtracking on the clauses of a problem, many in one call.

It needs no clause to rule out each, so it is far faster than CDCL where solutions lie close together. It
learns nothing, so it may take very long to reach one that lies apart.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.cdcl.clauses import ClauseSink
from pmp_cli.cdcl.encoding import Encoding
from pmp_cli.kernels.sat.enumerator import Enumerator
from pmp_cli.model.problems import Problem

STEPS, STEPS_A_LITERAL = 100_000, 4  # For each solution. That is about the price of a call of CDCL.
BLOCK_LITERALS = 4_000_000  # The solutions of one call, times the size of the problem.


class Listing:
    """It gives one solution for each way to set the `shown` variables. It has `variables` in all."""

    def __init__(self, problem: Problem, encoding: Encoding, variables: int, shown: Int64s) -> None:
        self._choices, self._stated, self._variables = problem.choices, encoding.stated, variables
        sink = ClauseSink()
        self._decoder = encoding.load(sink)
        for literal in encoding.assumptions:
            sink.add_clause([literal])
        self._starts, self._literals = sink.arrays()
        self._refuted, self._width = sink.has_empty_clause, sink.variables + 1

        # The shown variables come first, and of each sort those in the most clauses.
        is_shown = np.zeros(self._width, bool)
        is_shown[self._decoder.determining(shown)] = True
        uses = np.bincount(np.abs(self._literals), minlength=self._width)
        self._order = np.lexsort((-uses[1:], ~is_shown[1:])).astype(np.int32) + np.int32(1)
        self._shown = int(is_shown.sum())
        self._kernel = Enumerator(self._starts, self._literals, self._order, self._shown)

    @property
    def exhausted(self) -> bool:
        """Whether it has listed every solution."""
        return self._refuted or self._kernel.exhausted

    def restart_at(self, values: Int64s) -> None:
        """Begin anew, with the neighbors of this solution."""
        variables = np.arange(self._variables)
        places = values.astype(np.int32) if self._stated else self._choices.positions_of(variables, values)
        against = np.array(self._decoder.other_than(variables, places), np.int64)
        signs = np.full(self._width, -1, np.int32)
        signs[np.abs(against)] = -np.sign(against)
        self._kernel = Enumerator(self._starts, self._literals, self._order * signs[self._order], self._shown)

    def block(self, most: int) -> Int64s:
        """[solution, variable]: the values of the next ones, which are not yet checked. There may be none."""
        size = len(self._literals) + self._width
        models = np.empty(
            (0 if self._refuted else min(most, 1 + BLOCK_LITERALS // size), self._width), np.uint8
        )
        found = self._kernel.fill(models, STEPS + STEPS_A_LITERAL * size)
        if not found:
            return np.empty((0, self._variables), np.int64)
        samples = self._decoder.sample(models[:found].view(bool))
        return (
            samples.astype(np.int64)
            if self._stated
            else self._choices.values_of(samples)[:, : self._variables]
        )
