"""Local searches that start from the best coloring, with fewer colors.

Each moves the vertices of the rarest color to the colors where they have the fewest conflicts, which are
edges with one color at both ends, and then works to remove those.

- `eviction`: It allows no conflicts, but leaves vertices uncolored. Such a vertex takes the color whose
  holders among its neighbors weigh least, uncolors them, and gains weight. One copy has little noise, and one
  has much. Suits: Geometric graphs, networks, and graphs with vertices of very high degree.
- `tabu`: TabuCol, with a tabu tenure that cycles through four lengths. A second copy tries a tenth fewer
  colors than the best, since a planted coloring is easier to find there. Suits: Queen graphs, Latin squares,
  planted colorings.
- `memetic`: Two colorings are combined by greedy partition crossover, and tabu search improves each child.
  When the two become alike, it starts anew with searches twice as long. Suits: Dense random graphs.
- `edge-weighting`: It mends one conflict at a time, and adds weight to the edges that stay in conflict.
  Suits: Structured graphs.

The graph decides who gets the most work at first. A bound near the best coloring favors eviction and tabu
search, and a distant one favors the memetic algorithm. A sparse graph without large cliques favors message
passing.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.memetic import Population
from pmp_cli.coloring.presolve import without_gaps
from pmp_cli.coloring.recoloring import ColorSubsolver, Recoloring
from pmp_cli.coloring.walks import ColorSearches
from pmp_cli.portfolio.engines import LocalSearch
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the public graphs of docs/results."""

    tight: float = 0.75  # A bound of this part of the best shows structure, which weighting exploits.
    # The weights where the bound is tight, and where it is not.
    quiet_eviction: tuple[float, float] = (1.5, 0.5)
    loud_eviction: tuple[float, float] = (4, 0.5)
    tabu: tuple[float, float] = (3, 1)
    edge_weighting: tuple[float, float] = (2, 0.5)
    memetic: tuple[float, float] = (1, 4)
    distant_tabu: tuple[float, float] = (1, 2.5)
    distance: float = 0.1  # How far below the best it aims, as a part of that,
    least_distance: float = 0.04  # and how near the best may come before it aims anew.
    table_entries: int = 20_000_000  # By vertex and color, for the searches that keep such tables.
    easy_work: float = 200_000  # A stride that takes no more than this,
    easy_work_an_edge: float = 10  # and this for each edge, was easy.


TUNING = Tuning()


class Galloping(ColorSubsolver):
    """Takes the steps that come cheap, each twice as large as the last while they do."""

    name, copies = "eviction", 1

    def steps(self) -> Steps:
        stride, work = 1, TUNING.easy_work + TUNING.easy_work_an_edge * len(self.core.ends)
        while stride:
            colors = max(self.bound, self.used - stride)
            stride = self.used - colors
            search = self.problem.mending(self.best, colors).eviction(loud=False)
            search.start(None, self.run.next_seed())
            solved = not (yield from self.run.walk(search, work))
            stride = stride * 2 if solved else stride // 2
            yield self.problem.found(self.name, search.best(), self.best) if solved else None


class Mending(ColorSubsolver):
    """Aims at one color fewer than the best, and anew whenever that changes."""

    def __init__(self, problem: Recoloring, name: str, weights: tuple[float, float]) -> None:
        super().__init__(problem)
        self.name, self.weights, self.setup = name, weights, problem.setup

    @property
    def weight(self) -> float:
        return self.weights[self.bound < TUNING.tight * (self.used - 1)]

    @property
    def target(self) -> int:
        return self.used - 1

    def stale(self, colors: int) -> bool:
        return colors >= self.used

    def aim(self, searches: ColorSearches) -> LocalSearch:
        return searches.tabu()

    def steps(self) -> Steps:
        while True:
            search = self.aim(self.problem.mending(self.best, colors := self.target))
            search.start(None, self.run.next_seed())
            while not self.stale(colors):
                solved = self.run.step(search) == 0
                yield self.problem.found(self.name, search.best(), self.best) if solved else None
            del search
            self.setup = self.problem.setup
            yield None


class Eviction(Mending):
    """What it has learned of the vertices carries over."""

    def __init__(self, problem: Recoloring, weights: tuple[float, float], loud: bool) -> None:
        super().__init__(problem, "eviction", weights)
        self.loud = loud

    @cached_property
    def vertex_weights(self) -> Int32s:
        return np.ones(self.core.vertices, np.int32)

    def aim(self, searches: ColorSearches) -> LocalSearch:
        return searches.eviction(self.loud, self.vertex_weights)


class Tabulated(Mending):
    """Waits while its table by vertex and color would be too large."""

    @property
    def weight(self) -> float:
        return super().weight if self.core.vertices * self.target <= TUNING.table_entries else 0


class EdgeWeighting(Tabulated):
    def aim(self, searches: ColorSearches) -> LocalSearch:
        return searches.edge_weighting()


class MemeticMending(Mending):
    """Its population carries over."""

    @cached_property
    def population(self) -> Population:
        return Population()

    def aim(self, searches: ColorSearches) -> LocalSearch:
        self.population.convert(lambda member: self.core.squeezed(without_gaps(member), searches.colors))
        return searches.memetic(self.population)


class DistantTabu(Mending):
    """A hidden partition is easier to find with too few colors for any other coloring. So a tabu search aims
    well below the best, and is left alone until the best comes near."""

    @property
    def target(self) -> int:
        return max(self.bound, math.floor((1 - TUNING.distance) * self.used))

    @property
    def weight(self) -> float:
        return self.weights[self.target > self.bound] if self.target < self.used - 1 else 0

    def stale(self, colors: int) -> bool:
        near = self.used - colors <= max(2, TUNING.least_distance * self.used)
        return colors < self.bound or colors >= self.used or (near and colors != self.target)


def subsolvers(problem: Recoloring) -> list[Subsolver]:
    found: list[Subsolver] = [
        Eviction(problem, TUNING.loud_eviction, loud=True),
        Eviction(problem, TUNING.quiet_eviction, loud=False),
        Tabulated(problem, "tabu", TUNING.tabu),
        EdgeWeighting(problem, "edge-weighting", TUNING.edge_weighting),
    ]
    if problem.suits_matrix:
        found += [
            MemeticMending(problem, "memetic", TUNING.memetic),
            DistantTabu(problem, "tabu", TUNING.distant_tabu),
        ]
    return found
