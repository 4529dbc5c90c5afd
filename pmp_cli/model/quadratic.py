"""Objectives on pairs of variables of two values: cuts, sizes of sets, QUBO and Ising models."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.objective import Objective
from pmp_cli.model.weights import Weights
from pmp_cli.records import record


class Qubo(NamedTuple):
    """constant + Σ biases·x + Σ couplings·x·x', where x is 1 if a variable has its higher value, else 0."""

    constant: int
    biases: Int64s
    ends: Int32s  # [pair, 2]. None is a loop, but pairs may repeat.
    couplings: Int64s

    def negated(self) -> Qubo:
        return Qubo(-self.constant, -self.biases, self.ends, -self.couplings)


@record
class Quadratic(Objective):
    """Its cost is a total of `weights`."""

    variables: int
    weights: Weights

    implied = True

    @abstractmethod
    def factors(self, values: Int64s) -> Int64s:
        """What each weight is multiplied by."""

    @abstractmethod
    def expanded(self) -> Qubo:
        """The cost, in the units of the weights."""

    def cost(self, values: Int64s) -> int:
        return self.weights.total(self.factors(values))

    def reported(self, cost: int) -> int | float:
        return self.weights.reported(cost)

    def qubo(self) -> Qubo:
        """What is to be made small."""
        return self.expanded().negated() if self.maximize else self.expanded()

    def bound(self, least: int) -> int:
        """On the cost, if no solution has less than this in the `qubo`."""
        return self.weights.least_total(least) * (-1 if self.maximize else 1)

    def _at_ends(self, ends: Int32s, numbers: Int64s) -> Int64s:
        """[variable]: the sum over the pairs that it is in."""
        sums = np.zeros(self.variables, np.int64)
        for side in ends.T:
            np.add.at(sums, side, numbers)
        return sums


@record
class Cut(Quadratic):
    """The weight of the edges whose ends differ."""

    ends: Int32s

    kind, maximize = "cut", True

    def factors(self, values: Int64s) -> Int64s:
        sides = values.astype(np.int8).take(self.ends)
        return np.asarray(sides[:, 0] != sides[:, 1], np.int64)

    def expanded(self) -> Qubo:
        numbers = self.weights.numbers
        return Qubo(0, self._at_ends(self.ends, numbers), self.ends, -2 * numbers)


@record
class SetSize(Quadratic):
    """The number of vertices with the value 1."""

    maximize: bool = True

    kind = "set size"

    def factors(self, values: Int64s) -> Int64s:
        return values

    def expanded(self) -> Qubo:
        return Qubo(0, self.weights.numbers, np.empty((0, 2), np.int32), np.empty(0, np.int64))


@record
class Energy(Quadratic):
    """Each weight but the last multiplies the two variables of its entry, or one that stands twice.

    The values are 0 and 1, or among `spins` −1 and 1.
    """

    entries: Int32s
    spins: bool

    kind = "quadratic"

    def factors(self, values: Int64s) -> Int64s:
        first, second = self.entries.T
        return np.append(values[first] * np.where(first == second, 1, values[second]), 1)

    def expanded(self) -> Qubo:
        constant = int(self.weights.numbers[-1])
        numbers, is_pair = self.weights.numbers[:-1], self.entries[:, 0] != self.entries[:, 1]
        biases = self._at_ends(self.entries[~is_pair, :1], numbers[~is_pair])
        ends, couplings = self.entries[is_pair], numbers[is_pair]
        if not self.spins:
            return Qubo(constant, biases, ends, couplings)
        constant += int(couplings.sum() - biases.sum())  # A spin is 2x − 1.
        return Qubo(constant, 2 * (biases - self._at_ends(ends, couplings)), ends, 4 * couplings)
