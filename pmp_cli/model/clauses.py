"""A block of clauses over Boolean variables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.kernels.sat.falsified import mark_false
from pmp_cli.model.constraint import Constraint
from pmp_cli.process.sharing import shared_map
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.model.factors import Lowering
    from pmp_cli.model.notation import Notation

SHOWN_LITERALS = 12
CHECKED_AT_ONCE = 1 << 18


def shown_literals(literals: Int32s) -> str:
    return " ".join(map(str, literals[:SHOWN_LITERALS])) + (" ..." if len(literals) > SHOWN_LITERALS else "")


@record
class Clauses(Constraint):
    """Clause c is `literals[starts[c]:starts[c + 1]]`, as written: repeats and tautologies included."""

    starts: Int64s
    literals: Int32s  # As in DIMACS: ±(variable + 1).

    kind = "clause"

    @property
    def count(self) -> int:
        return len(self.starts) - 1

    def subset(self, kept: Bools) -> Clauses:
        lengths = np.diff(self.starts)
        return Clauses(offsets_of(lengths[kept]), self.literals[np.repeat(kept, lengths)])

    def falsified(self, values: Int64s) -> Int64s:
        """The numbers of the clauses that are false."""
        truth = np.concatenate([values[::-1] == 0, [False], values == 1]).view(np.uint8)
        starts = np.ascontiguousarray(self.starts, np.int64)
        literals, marks = np.ascontiguousarray(self.literals, np.int32), np.empty(self.count, np.uint8)

        def check(first: int) -> None:
            end = first + CHECKED_AT_ONCE
            mark_false(starts[first : end + 1], literals, truth, marks[first:end])

        shared_map(check, range(0, self.count, CHECKED_AT_ONCE), stoppable=False)
        return np.flatnonzero(marks.view(bool))

    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        for clause in self.falsified(values):
            literals = self.literals[self.starts[clause] : self.starts[clause + 1]]
            yield f"clause {clause + 1} ({shown_literals(literals)}) is false"

    def holds_in_all(self, rows: Int64s, notation: Notation) -> bool:
        if not self.count or (self.starts[1:] == self.starts[:-1]).any():
            return super().holds_in_all(rows, notation)
        truth = np.packbits(rows.T == 1, axis=1)  # A bit for each solution.
        true = truth[np.abs(self.literals) - 1] ^ np.where(self.literals < 0, np.uint8(255), 0)[:, None]
        everywhere = np.bitwise_and.reduce(np.bitwise_or.reduceat(true, self.starts[:-1]))
        return bool(np.unpackbits(everywhere, count=len(rows)).all())

    def lower(self, lowering: Lowering) -> None:
        from pmp_cli.model.factors import Relation, TableFactor

        for start, end in pairwise(self.starts.tolist()):
            literals = dict.fromkeys(self.literals[start:end].tolist())
            if not literals:
                lowering.fail()
            elif not any(-literal in literals for literal in literals):
                falsifying = np.array([[literal < 0 for literal in literals]], np.int64)
                scope = [abs(literal) - 1 for literal in literals]
                lowering.add(TableFactor(scope, Relation(falsifying, supports=False)))
