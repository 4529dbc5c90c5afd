"""The local searches for a number of colors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s
from pmp_cli.coloring.memetic import Memetic, Population
from pmp_cli.kernels import builds
from pmp_cli.kernels.coloring.graph import EvictionWalk, Graph
from pmp_cli.kernels.coloring.walks import EdgeWeightWalk, MetropolisWalk, TabuWalk
from pmp_cli.passing.walks import Walk, WalkKernel
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.kernels.coloring.matrix import MatrixTabu

BYTE_SAFE_NEIGHBORS = 64  # For each color. Half of what a count can hold.


@tuning
class Tuning:
    """Chosen on the public graphs of docs/results."""

    matrix_vertices: int = 1 << 14  # The matrix then takes 32 MB.
    matrix_slack: int = 16  # A row of it may be this many words longer than the average list of neighbors.
    season_a_vertex: int = 256  # Steps for which a lone tabu search keeps to one scale of tenure.
    quiet: float = 0.03  # The noise of eviction: geometric graphs want little,
    loud: float = 1.0  # and most others much.


TUNING = Tuning()


@dataclass(frozen=True, eq=False)
class ColorSearches:
    """Each search builds its tables on first use, and starts at `begin(seed)` unless given a sample."""

    ends: Int32s
    vertices: int
    colors: int
    begin: Callable[[int], Int32s]
    lists: Bools | None = None  # [vertex, color]. None allows all.
    graph: Graph | None = None  # Saves building one from the edges.

    @cached_property
    def suits_matrix(self) -> bool:
        """Whether tabu search is faster on the adjacency matrix than on lists, and its counts fit."""
        words, degree = self.vertices / 64, self.ends.size / max(1, self.vertices)
        if self.vertices > TUNING.matrix_vertices or words > TUNING.matrix_slack + degree:
            return False
        return bool(np.bincount(self.ends.reshape(-1)).max(initial=0) <= BYTE_SAFE_NEIGHBORS * self.colors)

    def metropolis(self, noise: float) -> Walk:
        return self._tabulated("metropolis", MetropolisWalk, noise)

    def edge_weighting(self) -> Walk:
        return self._tabulated("edge-weighting", EdgeWeightWalk)

    def tabu(self) -> Walk:
        if self.suits_matrix:
            return Walk("tabu", 0, partial(self._matrix, TUNING.season_a_vertex * self.vertices), self.begin)
        return self._tabulated("tabu", TabuWalk)

    def memetic(self, population: Population | None = None) -> Memetic:
        """Only where `suits_matrix`, and without lists."""
        return Memetic(self.colors, self._matrix, self.begin, population)

    def eviction(self, loud: bool = True, weights: Int32s | None = None) -> Walk:
        """It goes on from the `weights` of the vertices, and adds to them."""

        def build() -> EvictionWalk:
            allowed = None if self.lists is None else self._allowed
            weight = np.ones(self.vertices, np.int32) if weights is None else weights
            graph = self.graph or Graph(self.ends, self.vertices)
            return EvictionWalk(graph, self.colors, TUNING.loud if loud else TUNING.quiet, weight, allowed)

        return Walk("eviction", self.vertices, build, self.begin)

    @cached_property
    def _allowed(self) -> NDArray[np.uint8]:
        lists = np.ones((self.vertices, self.colors), bool) if self.lists is None else self.lists
        return lists.view(np.uint8)

    def _matrix(self, season: int = 0) -> MatrixTabu:
        kind: type[MatrixTabu] = builds.load("coloring.matrix").MatrixTabu
        return kind(self.ends, self._allowed, season)

    def _tabulated(self, name: str, kind: Callable[..., WalkKernel], *settings: float) -> Walk:
        entries = self.vertices * self.colors
        return Walk(name, entries, lambda: kind(self.ends, self._allowed, *settings), self.begin)
