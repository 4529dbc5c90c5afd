"""A memetic algorithm with two parents, after Moalic and Gondran (2018)."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.kernels.coloring.matrix import MatrixTabu


@tuning
class Tuning:
    """Chosen on the dense public graphs of docs/results."""

    # Of the tabu search that improves each child of the first population. Less breeds faster, and makes the
    # parents alike sooner.
    child_work_a_vertex: int = 1200
    birth_work: int = 30_000  # What a crossover costs, beside a pass over the vertices for each color.
    cycle: int = 10  # Generations before an old child comes back, which trades progress for variety.
    alike: float = 0.99  # Parents that agree on this part of the vertices have nothing left to trade.


TUNING = Tuning()


def _alike(first: Int32s, second: Int32s) -> bool:
    """Each class of `first` is matched with the class of `second` that holds most of it."""
    colors = int(max(first.max(), second.max())) + 1
    shared = np.bincount(first * colors + second, minlength=colors**2).reshape(colors, colors)
    return bool(shared.max(axis=1).sum() >= TUNING.alike * len(first))


class Population:
    """Two children replace their parents, and after each cycle the best child of the cycle before comes back.

    Should the parents grow alike even so, the population dies out.
    """

    def __init__(self) -> None:
        self.extinctions = 0
        self.parents: list[Int32s] = []
        self._children: list[Int32s] = []
        self._elite: list[Int32s] = []  # The best child of the last cycle, and that of this one.
        self._record, self._generation = math.inf, 0

    def found(self, first: Int32s, second: Int32s, elder: Int32s) -> None:
        self.parents, self._children, self._elite = [first, second], [], [elder, elder]
        self._record, self._generation = math.inf, 0

    def couple(self) -> list[Int32s]:
        """The parents of the next child, in their order."""
        return self.parents[::-1] if self._children else self.parents

    def add(self, child: Int32s, conflicts: int) -> None:
        if conflicts <= self._record:
            self._record, self._elite[1] = conflicts, child
        self._children.append(child)
        if len(self._children) < 2:
            return
        self.parents, self._children = self._children, []
        self._generation += 1
        if self._generation == TUNING.cycle or _alike(*self.parents):
            self.parents[0], self._elite[0] = self._elite
            self._record, self._generation = math.inf, 0
            if _alike(*self.parents):
                self.parents = []
                self.extinctions += 1

    def convert(self, change: Callable[[Int32s], Int32s]) -> None:
        """Carry every member over to another number of colors."""
        for group in self.parents, self._children, self._elite:
            group[:] = map(change, group)
        self._record = math.inf


class Memetic:
    """A `LocalSearch` for interchangeable colors, in which each child of a crossover gets a tabu search.

    Each extinction doubles the length of those searches. With a `population`, it goes on breeding that.
    """

    name = "memetic"
    exhausted = False
    priority = 1
    systematic = False

    def __init__(
        self,
        colors: int,
        build: Callable[[], MatrixTabu],
        begin: Callable[[int], Int32s],
        population: Population | None = None,
    ) -> None:
        self._colors, self._build, self._begin, self._inherited = colors, build, begin, population

    @cached_property
    def _tabu(self) -> MatrixTabu:
        return self._build()

    def prepare(self) -> None:
        _ = self._tabu

    def start(self, sample: Int32s | None, seed: int) -> None:
        self._random, self._population = random.Random(seed), self._inherited or Population()
        self._best = self._begin(seed) if sample is None else sample.copy()
        self._tabu.start(self._best, seed)
        self._fewest = self._tabu.run(0)
        self._credit = 0
        self._left = 0  # The work that the present child has still to get.

    def run(self, work: int) -> int:
        self._credit += work
        while self._credit > 0 and self._fewest:
            if not self._left:
                self._bear()
                continue
            step = min(self._left, self._credit)
            self._credit -= step
            self._left -= step
            if (conflicts := self._tabu.run(step)) <= self._fewest:
                self._fewest, self._best = conflicts, self._tabu.best()
            if not (self._left and conflicts):
                self._population.add(self._tabu.best(), conflicts)
        return self._fewest

    def best(self) -> Int32s:
        return self._best.copy()

    def _bear(self) -> None:
        population, vertices, bits = self._population, len(self._best), self._random.getrandbits
        if not population.parents:
            noise = np.frombuffer(self._random.randbytes(3 * 4 * vertices), "<u4").reshape(3, vertices)
            population.found(*(noise % self._colors).astype(np.int32))
        first, second = population.couple()
        self._tabu.start(self._tabu.cross(first, second, bits(64)), bits(64))
        self._credit -= TUNING.birth_work + vertices * self._colors // 2
        self._left = (TUNING.birth_work + TUNING.child_work_a_vertex * vertices) << population.extinctions
