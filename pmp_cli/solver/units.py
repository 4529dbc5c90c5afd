"""Unit propagation, which PySAT offers apart from solving and the libraries do not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from pmp_cli.solver.formula import GrowingFormula


class UnitPropagator:
    """It reads the formula only when it is asked, and only what is new."""

    def __init__(self, formula: GrowingFormula) -> None:
        self._formula, self._read = formula, 0
        self._occurrences: defaultdict[int, list[list[int]]] = defaultdict(list)
        self._true: set[int] = set()  # What follows from the clauses alone.

    def consistent(self) -> bool:
        """Whether the formula still may have a model."""
        formula, true = self._formula, self._true
        while self._read < len(formula.ended) and not formula.refuted:
            end = formula.ended.index(0, self._read)
            clause = [literal for literal in set(formula.ended[self._read : end]) if -literal not in true]
            if len(clause) > 1:
                for literal in clause:
                    self._occurrences[literal].append(clause)
            elif not clause or not self._assign(clause[0], []):
                formula.refuted = True
            self._read = end + 1
        return not formula.refuted

    def propagate(self, assumptions: Iterable[int]) -> tuple[bool, list[int]]:
        """Whether no conflict arises, and the literals that became true only under the assumptions."""
        trail: list[int] = []
        try:
            return self.consistent() and all(self._assign(literal, trail) for literal in assumptions), trail
        finally:
            self._true.difference_update(trail)

    def _assign(self, first: int, trail: list[int]) -> bool:
        true, queue = self._true, [first]
        for literal in queue:
            if -literal in true:
                return False
            if literal not in true:
                trail.append(literal)
                true.add(literal)
                for clause in self._occurrences.get(-literal, ()):
                    left = [other for other in clause if -other not in true]
                    if not left:
                        return False
                    if len(left) == 1:
                        queue += left
        return True
