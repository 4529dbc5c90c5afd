"""regular: the values spell a word that an automaton accepts. The automaton need not be deterministic."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder, check_table
from pmp_cli.model.expressions.diagrams import DEAD, unroll
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import distinct_values, places_in
from pmp_cli.model.expressions.terms import views_of
from pmp_cli.model.expressions.tree import Terms
from pmp_cli.stopping import checkpoint


@dataclass(eq=False)
class StateMachine:
    moves: Mapping[str, Mapping[int, Sequence[str]]]  # By state, then by letter.
    start: str
    finals: frozenset[str]
    # Where labels are ranges, the values fall into runs that every label treats alike. These are their first
    # values, which serve as their letters. Otherwise each value is a letter.
    firsts: Sequence[int] = ()

    def letter(self, value: int) -> int:
        return self.firsts[bisect_right(self.firsts, value) - 1] if self.firsts else value


@dataclass(eq=False)
class Regular(Stated):
    terms: Terms
    automaton: StateMachine  # Shared by the constraints of a group.

    kind = "regular"

    def subjects(self) -> Terms:
        return self.terms

    def holds(self, values: Int64s) -> bool:
        states = {self.automaton.start}
        for value in map(self.automaton.letter, evaluate_all(self.terms, values)):
            states = {
                target for state in states for target in self.automaton.moves.get(state, {}).get(value, ())
            }
        return not states.isdisjoint(self.automaton.finals)

    def build(self, builder: Builder) -> None:
        if self.automaton not in builder.memo:
            builder.memo[self.automaton] = _Subsets(self.automaton)
        subsets = builder.memo[self.automaton]
        unroll(builder, views_of(builder, self.terms), 0, subsets.transition, subsets.accepts, self.automaton)


class _Subsets:
    """The subset construction, carried only as far as a diagram reaches. Subset 0 is the start."""

    def __init__(self, automaton: StateMachine) -> None:
        self.automaton = automaton
        self.alphabet = sorted({value for moves in automaton.moves.values() for value in moves})
        self.letters = {value: letter for letter, value in enumerate(self.alphabet)}
        self.subsets = [frozenset([automaton.start])]
        self.numbers = {self.subsets[0]: 0}
        # The next subset by letter, and last for a value that is no letter.
        self.rows: dict[int, Int64s] = {}

    def row(self, number: int) -> Int64s:
        if number not in self.rows:
            checkpoint()
            reached: dict[int, set[str]] = {}
            for state in self.subsets[number]:
                for value, targets in self.automaton.moves.get(state, {}).items():
                    reached.setdefault(value, set()).update(targets)
            row = self.rows[number] = np.full(len(self.alphabet) + 1, DEAD)
            for value, states in reached.items():
                if (subset := frozenset(states)) not in self.numbers:
                    self.numbers[subset] = len(self.subsets)
                    self.subsets.append(subset)
                row[self.letters[value]] = self.numbers[subset]
        return self.rows[number]

    def transition(self, place: int, states: Any, values: Any) -> Any:
        present = distinct_values(states)
        # A subset is held as Python objects, which weigh about as much as a hundred entries.
        check_table((len(self.rows) + len(present), len(self.alphabet) + 100))
        table = np.array([self.row(number) for number in present.tolist()], np.int64).reshape(
            -1, len(self.alphabet) + 1
        )
        if self.automaton.firsts:
            firsts = np.array(self.automaton.firsts)
            values = firsts[firsts.searchsorted(values, "right") - 1]
        return table[present.searchsorted(states), places_in(values, self.alphabet)]

    def accepts(self, states: Any) -> Any:
        return np.array(
            [not self.subsets[n].isdisjoint(self.automaton.finals) for n in states.tolist()], bool
        )
