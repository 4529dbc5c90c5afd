"""A block of parity constraints over Boolean variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, run_sums
from pmp_cli.model.clauses import shown_literals
from pmp_cli.model.constraint import Constraint
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.model.factors import Lowering
    from pmp_cli.model.notation import Notation


@record
class Xors(Constraint):
    """An odd number of `literals[starts[c]:starts[c + 1]]` is true. As written: repeats included."""

    starts: Int64s
    literals: Int32s  # As in DIMACS: ±(variable + 1).

    kind = "xor"

    @property
    def count(self) -> int:
        return len(self.starts) - 1

    def falsified(self, values: Int64s) -> Int64s:
        """The numbers of the XORs that are false."""
        true = (values[np.abs(self.literals) - 1] == 1) == (self.literals > 0)
        return np.flatnonzero(run_sums(true, self.starts) % 2 == 0)

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        for row in self.falsified(values):
            literals = self.literals[self.starts[row] : self.starts[row + 1]]
            yield f"XOR {row + 1} ({shown_literals(literals)}) is false"

    def lower(self, lowering: Lowering) -> None:
        """A diagram whose node is the parity so far."""
        from pmp_cli.model.factors import DiagramFactor

        arcs = np.array([(node, value, node ^ value) for node in (0, 1) for value in (0, 1)], np.int32)
        last = [np.array([(node, node ^ parity, 0) for node in (0, 1)], np.int32) for parity in (0, 1)]
        for start, end in pairwise(self.starts.tolist()):
            literals = self.literals[start:end].tolist()
            parity = (1 + sum(literal < 0 for literal in literals)) % 2  # Of the variables that are true.
            scope = [variable - 1 for variable, times in Counter(map(abs, literals)).items() if times % 2]
            if len(scope) > 1:
                lowering.add(DiagramFactor(scope, [arcs[:2], *[arcs] * (len(scope) - 2), last[parity]]))
            elif scope:
                lowering.restrict(scope[0], np.arange(2) == parity)
            elif parity:
                lowering.fail()
