"""Which variables of a program to search anew, while the others keep their values.

Most variables of a linear model say that an option is not taken, and are 0. To free a random part of those
frees no whole decision. So two of the kinds free them all, and draw only among the others.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Floats
from pmp_cli.linear.program import Program
from pmp_cli.portfolio.neighborhoods import Neighborhood, pick

RANKINGS = ("scattered", "taken", "connected")
MOST_ROUNDS = 12  # Of spreading from a variable through its rows.


class ProgramNeighborhoods:
    def __init__(self, program: Program, seed: int) -> None:
        self.program, self.random = program, np.random.default_rng(seed)
        self.kinds = [Neighborhood(ranking) for ranking in RANKINGS]
        self.lengths = np.diff(program.arrays.starts)
        self.rows = np.repeat(np.arange(len(self.lengths)), self.lengths)  # [entry]

    def around(self, solution: Floats) -> tuple[Neighborhood, Floats]:
        """A kind, and the solution with NaN for each variable that it frees."""
        kind = pick(self.kinds, self.random)
        drawn = np.arange(len(solution)) if kind.ranking == "scattered" else np.flatnonzero(solution)
        ranks = self.random.random(len(drawn))
        if kind.ranking == "connected" and len(drawn):
            places = drawn + self.program.first
            ranks += self._distances(int(self.random.choice(places)))[places]
        kept = drawn[np.argsort(ranks)[2 + int(kind.share * len(drawn)) :]]
        fixed = np.full(len(solution), np.nan)
        fixed[kept] = solution[kept]
        return kind, fixed

    def _distances(self, start: int) -> Floats:
        """From one variable, where a step through a row costs a random part of that row's length."""
        columns = self.program.arrays.columns
        steps = self.lengths * self.random.exponential(size=len(self.lengths))
        distances = np.full(len(self.program.arrays.costs), 1e9)
        distances[start] = 0
        for _ in range(MOST_ROUNDS):
            nearest = np.full(len(steps), np.inf)
            np.minimum.at(nearest, self.rows, distances[columns])
            np.minimum.at(distances, columns, (nearest + steps)[self.rows])
        return distances
