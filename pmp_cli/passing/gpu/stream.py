"""Reinforced SP on a GPU, clause by clause."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bools
from pmp_cli.model.problems import Formula
from pmp_cli.passing.gpu import card
from pmp_cli.passing.gpu.sweeps import GpuEngine
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """For random k-SAT. The prices are estimates for an H100."""

    # Each round updates all the variables again. With fewer, neighbors answer each other so late that they
    # swing: on 3-SAT, two leave a third more clauses violated.
    rounds: int = 4
    # Consecutive clauses that go to one round, so that each takes some from all over the file.
    tile: int = 64
    held: int = 8  # The literals of a clause that stay in registers. More would leave room for fewer threads.
    cached_variables: int = 2_500_000  # The tables of so many fit the card's cache,
    cached_edge_work: float = 0.015  # and an edge then costs this,
    edge_work: float = 0.045  # and otherwise this.


TUNING = Tuning()


class GpuStream(GpuEngine):
    """γ is the strength of reinforcement. It draws no value at random."""

    def __init__(self, formula: Formula, occurs: Bools) -> None:
        variables, clauses, edges = len(formula.choices), formula.constraints, len(formula.literals)
        rounds, held = TUNING.rounds, min(int(np.diff(formula.starts).max()), TUNING.held)
        super().__init__(formula, occurs, ["stream"], {"ROUNDS": rounds, "TILE": TUNING.tile, "HELD": held})

        self.warnings, self.fields = card.zeros(edges, np.uint16), card.zeros(variables, np.float32)
        self.sums = card.zeros(2 * variables + 1, np.uint32)
        ratios = card.zeros(2 * variables + 1, np.float32)
        by_clause = self.state, self.starts, self.scopes, self.warnings, ratios, self.sums, variables, clauses
        by_variable = self.state, self.sums, ratios, self.fields, card.upload(occurs), self.drawn, variables

        launch, self.sweep = self.kernels.launch, []
        for turn in range(rounds):
            self.sweep.append(launch("update_clauses", clauses // rounds + TUNING.tile, *by_clause, turn))
            self.sweep.append(launch("update_variables", variables, *by_variable, turn == rounds - 1))
        # The first sums must be whole before any variable reads them.
        self._start = [launch("randomize", 2 * variables + 1, self.state, ratios, variables)]
        self._start += [*self.sweep[::2], self.sweep[1]]
        cached = variables <= TUNING.cached_variables
        self.cost = self.launch_work + edges * (TUNING.cached_edge_work if cached else TUNING.edge_work)

    def randomize(self) -> None:
        card.clear(self.warnings, self.sums, self.fields)
        self.run(self._start)
