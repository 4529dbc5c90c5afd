"""The clauses and XOR lines of a formula, or the hard clauses of a weighted one."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s, offsets_of
from pmp_cli.explanation.parts import Parts, Rotation, Selectors
from pmp_cli.explanation.report import Culprit
from pmp_cli.formats.wcnf import WeightedNotation
from pmp_cli.kernels.sat.units import UnitPropagator
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.xors import Xors

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl


def _rows(block: Clauses | Xors, rows: Int64s) -> tuple[Int64s, Int32s]:
    """The starts and literals of these rows."""
    lengths = block.starts[rows + 1] - block.starts[rows]
    starts = offsets_of(lengths)
    return starts, block.literals[
        np.arange(starts[-1]) + np.repeat(block.starts[rows] - starts[:-1], lengths)
    ]


def _extended(starts: Int64s, literals: Int32s, extra: Int64s) -> tuple[Int64s, Int32s]:
    """The rows, each with one more literal."""
    return starts + np.arange(len(starts)), np.insert(literals, starts[1:], extra)


class ClauseParts(Parts):
    """The XOR lines are numbered after the clauses."""

    def __init__(self, graph: FactorGraph) -> None:
        super().__init__(graph)
        clauses, xors, *_ = *graph.constraints, Xors(np.zeros(1, np.int64), np.zeros(0, np.int32))
        assert isinstance(clauses, Clauses) and isinstance(xors, Xors)
        self.clauses, self.xors, self.count = clauses, xors, clauses.count + xors.count
        self.noun = "constraints" if xors.count else "hard clauses" if graph.objective else "clauses"
        self._literals: dict[int, list[int]] = {}  # Of the members, once there has been a rotation.
        self._resting_on: dict[int, list[int]] = defaultdict(list)  # By literal: what its flip may break.

    def culprit(self, part: int) -> Culprit:
        literals, notation = self._row(part), self.graph.notation
        text = " ".join(map(str, [*literals, 0]))
        if part >= self.clauses.count:
            return Culprit("xor", part - self.clauses.count + 1, f"x {text}", literals=tuple(literals))
        place = int(notation.hard_places[part]) if isinstance(notation, WeightedNotation) else part
        return Culprit("clause", place + 1, text, literals=tuple(literals))

    def _row(self, part: int) -> list[int]:
        block, row = (
            (self.clauses, part) if part < self.clauses.count else (self.xors, part - self.clauses.count)
        )
        return list(block.literals[block.starts[row] : block.starts[row + 1]].tolist())

    def _blocks(self, members: Int64s) -> tuple[Clauses, Xors]:
        first = self.clauses.count
        clauses = Clauses(*_rows(self.clauses, members[members < first]))
        return clauses, Xors(*_rows(self.xors, members[members >= first] - first))

    def problem(self, members: Int64s, dropped: Int64s) -> FactorGraph:
        clauses, xors = self._blocks(members)
        return replace(self.graph, constraints=[clauses, xors] if xors.count else [clauses], objective=None)

    def broken(self, members: Int64s, values: Int64s) -> Int64s:
        false = np.append(self.clauses.falsified(values), self.clauses.count + self.xors.falsified(values))
        return members[np.isin(members, false)]

    def first_core(self, members: Int64s) -> Int64s:
        """The clauses that a refutation by unit propagation uses, if there is one."""
        units, first = UnitPropagator(), self.graph.variables + 1
        selectors = np.arange(first, first + self.clauses.count)
        rows = _extended(self.clauses.starts, self.clauses.literals, -selectors)
        units.add(array("i", _extended(*rows, 0 * selectors)[1].tobytes()))
        core = units.assume(array("i", selectors.astype(np.int32).tobytes()))
        return members if core is None else np.unique(core) - first

    def load(self, cdcl: Cdcl, members: Int64s) -> Selectors:
        """Only the variables that occur get numbers, since each call returns a value for all."""
        clauses, xors = self._blocks(members)
        used = np.unique(np.abs(np.append(clauses.literals, xors.literals)))
        number = np.zeros(2 * self.graph.variables + 1, np.int32)  # By signed literal.
        number[used] = cdcl.fresh(len(used)) + np.arange(len(used))
        number[-used] = -number[used]
        selectors, plain = cdcl.fresh(len(members)) + np.arange(len(members)), members < self.clauses.count
        cdcl.add(*_extended(clauses.starts, number[clauses.literals], -selectors[plain]))
        if xors.count:
            slacks = cdcl.fresh(xors.count) + np.arange(xors.count)
            cdcl.add_rows(np.stack([-selectors[~plain], -slacks], axis=1))
            cdcl.add_xors(*_extended(xors.starts, number[xors.literals], slacks))

        def values(model: Bools) -> Int64s:
            found = np.zeros(self.graph.variables, np.int64)
            found[used - 1] = model[1 : len(used) + 1]
            return found

        def negation(part: int) -> list[int]:
            return [-int(number[literal]) for literal in self._row(part) if part < self.clauses.count]

        return Selectors(selectors, values, negation)

    def rotation(self, members: Int64s, values: Int64s) -> Rotation:
        rows, resting_on, first_xor = self._literals, self._resting_on, self.clauses.count
        if not rows:
            for member in members.tolist():
                row = rows[member] = self._row(member)
                for literal in set(row) if member < first_xor else {*row, *(-each for each in row)}:
                    resting_on[literal].append(member)
        alive = set(members.tolist())
        true = {literal for literal in resting_on if values.item(abs(literal) - 1) == (literal > 0)}

        def fails(member: int) -> bool:
            if member < first_xor:
                return true.isdisjoint(rows[member])
            return sum(literal in true for literal in rows[member]) % 2 == 0

        def moves(mended: int) -> Iterator[int]:
            for literal in rows[mended]:
                flip = {literal, -literal}
                lost = literal if literal in true else -literal
                true.difference_update(flip)
                true.add(-lost)
                broken = [other for other in resting_on.get(lost, ()) if other in alive and fails(other)]
                if len(broken) == 1 and not fails(mended):
                    yield broken[0]
                true.difference_update(flip)
                true.add(lost)

        return moves
