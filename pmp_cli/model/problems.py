"""The lowered problems that the engines work on.

A problem keeps the factor graph's variables under their own numbers, with any auxiliary ones after them. A
*sample* gives each variable a position among its choices.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.records import record


@record
class Choices:
    """Every variable's values, laid end to end: those of variable i are `offsets[i]:offsets[i + 1]`."""

    offsets: Int64s
    values: Int64s  # What each choice stands for in the factor graph.
    allowed: Bools  # Whether it is still open. Every variable has at least one open choice.

    @classmethod
    def uniform(cls, variables: int, values: Int64s) -> Choices:
        offsets = np.arange(variables + 1, dtype=np.int64) * len(values)
        return cls(offsets, np.tile(values, variables), np.ones(variables * len(values), bool))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def narrowed(self, allowed: Bools) -> Choices:
        return replace(self, allowed=allowed.reshape(-1))

    def first_open(self) -> Int32s:
        """The sample in which each variable has its first open choice."""
        starts, open_choices = self.offsets[:-1], np.flatnonzero(self.allowed)
        return (open_choices[np.searchsorted(open_choices, starts)] - starts).astype(np.int32)

    def values_of(self, sample: Int32s) -> Int64s:
        return self.values.take(self.offsets[:-1] + sample)

    def positions_of(self, variables: Int64s, values: Int64s) -> Int32s:
        """Where these variables have these values among their open choices."""
        wanted = np.zeros(len(self), np.int64)
        wanted[variables] = values
        matches = np.flatnonzero(self.allowed & (self.values == np.repeat(wanted, np.diff(self.offsets))))
        starts = self.offsets[variables]
        return (matches[np.searchsorted(matches, starts)] - starts).astype(np.int32)


@record
class Problem:
    """Variables with choices. Each subclass adds its kind of constraint."""

    choices: Choices

    @property
    def trivial(self) -> bool:
        """Whether it is known that no constraint is left."""
        return False

    def without_symmetry(self) -> Bools:
        """The open choices, less any that only rename the values of a solution."""
        return self.choices.allowed.copy()


@record
class Formula(Problem):
    """Clauses over variables of two choices each: position 0 is false and position 1 is true."""

    starts: Int64s  # Clause c is literals[starts[c]:starts[c + 1]].
    literals: Int32s  # ±(variable + 1).

    @property
    def constraints(self) -> int:
        return len(self.starts) - 1

    @property
    def trivial(self) -> bool:
        return self.constraints == 0


@record
class Coloring(Problem):
    """Not-equal constraints over variables that each have the same `colors` choices."""

    colors: int
    ends: Int32s  # [edge, 2]. Each edge stands once, and none is a loop.

    @property
    def constraints(self) -> int:
        return len(self.ends)

    @property
    def trivial(self) -> bool:
        return self.constraints == 0

    def without_symmetry(self) -> Bools:
        """Where colors are interchangeable all marginals are uniform, so fix the vertex of highest degree."""
        allowed = self.choices.allowed.copy()
        if len(self.ends) and allowed.all():
            allowed.reshape(-1, self.colors)[np.bincount(self.ends.reshape(-1)).argmax(), 1:] = False
        return allowed
