"""The backend for problems made of not-equal constraints alone.

Messages cannot see that the three vertices of a triangle have the same two colors left, and on a huge graph
that would spoil about one attempt in three. So from 30,000 vertices, if triangles are rare, one vertex of
each gets its color beforehand. The finisher may still change it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s
from pmp_cli.coloring.presolve import greedy_coloring
from pmp_cli.coloring.sweeps import (
    MOST_SURVEY_COLORS,
    SINGLE_PRECISION_SURVEY_COLORS,
    ColoringEngine,
    EdgeLayout,
    as_clauses,
    sweep_cost,
)
from pmp_cli.coloring.walks import ColorSearches
from pmp_cli.errors import UnsupportedError
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.kernels.passing import blocks
from pmp_cli.model.problems import Coloring
from pmp_cli.passing.layout import Layout, shares_sweeps
from pmp_cli.passing.vector import random_sample, will_shrink
from pmp_cli.portfolio.engines import Annealer, Candidate, Engine, LocalSearch, Messages, Order
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding

MOST_GPU_COLORS = 32  # A list must fit the bits of a word, and the weights the registers of a thread.


@tuning
class Tuning:
    """Chosen on random graphs and the public graphs of docs/results."""

    finisher_noise: float = 0.1  # Less melts less of a near-solution, and is slower to leave a trap.
    crowded: float = 0.05  # Past this density,
    few_colors: int = 24  # or this many colors, message passing is no favorite.
    most_pins: float = 1 / 2000  # Of the vertices. Each makes the rest a little harder to color.
    hub: int = 64  # The search for triangles does not go through a vertex with more neighbors.


TUNING = Tuning()


class ColoringBackend:
    """A `Backend` for a propagated coloring problem."""

    mends_tail = misleading = False

    def __init__(self, coloring: Coloring) -> None:
        self.coloring = coloring
        self._lists = coloring.choices.allowed.reshape(-1, coloring.colors)
        self.shares_sweeps = shares_sweeps(coloring.ends.size)
        self._layouts: dict[bool, Layout] = {}  # By whether they are staged.
        crowded = coloring.ends.size > TUNING.crowded * len(self._lists) ** 2
        self.structured = crowded or coloring.colors > TUNING.few_colors
        lists = None if self._lists.all() else self._lists
        self._searches = ColorSearches(coloring.ends, len(self._lists), coloring.colors, self._begin, lists)

    def cost(self, messages: Messages) -> float:
        return sweep_cost(self.coloring, messages)

    def engine(self, messages: Messages) -> Engine:
        if messages.survey:
            if self.coloring.colors > MOST_SURVEY_COLORS:
                raise UnsupportedError(f"surveys take {MOST_SURVEY_COLORS} colors at most; use --method pbp")
            limits.SURVEY_COST.check(self.cost(messages), advice="use --method pbp")
            limits.MESSAGE_SIZE.check(8 << self.coloring.colors, advice="use --method pbp")
        staged = self.shares_sweeps or will_shrink(self.coloring, messages)
        if staged not in self._layouts:
            self._layouts[staged] = EdgeLayout(self.coloring, staged)
        return ColoringEngine(
            self._with_pins(messages), self.coloring.colors, self._layouts[staged], messages
        )

    def gpu_engine(self, messages: Messages) -> Annealer | None:
        from pmp_cli.passing.gpu.staged import GpuColors
        from pmp_cli.passing.gpu.stages import stages_of

        stages = stages_of(*blocks.occurrences(*as_clauses(self.coloring)), self.coloring.constraints)
        return stages and GpuColors(self._with_pins(messages), stages, messages, self.cost(messages))

    def candidates(self, messages: Messages) -> list[Candidate]:
        found = []
        most_colors = SINGLE_PRECISION_SURVEY_COLORS if messages.survey else MOST_GPU_COLORS
        if self.coloring.colors <= most_colors and not self.coloring.trivial:
            found.append(Candidate(Order.VERTICES, ColoringBackend.gpu_engine, on_gpu=True))
        return [*found, Candidate(Order.VERTICES, ColoringBackend.engine)]

    def _with_pins(self, messages: Messages) -> Coloring:
        """For reinforced sweeps of a large graph, give one vertex of each triangle a color, if they are few.

        Messages cannot see that three vertices with the same two colors left are in conflict.
        """
        coloring, vertices = self.coloring, len(self._lists)
        if not will_shrink(coloring, messages):
            return coloring
        most, degree = TUNING.most_pins * vertices, coloring.ends.size / vertices
        if degree**3 / 6 > most or not self._lists.all():  # A random graph has that many triangles.
            return coloring
        pins = np.flatnonzero(Graph(coloring.ends, vertices).triangle_corners(TUNING.hub))
        if len(pins) > most:
            return coloring
        lists = self._lists.copy()
        lists[pins] = np.arange(len(pins))[:, None] % coloring.colors == np.arange(coloring.colors)
        return replace(coloring, choices=coloring.choices.narrowed(lists))

    def finisher(self) -> LocalSearch:
        return self._searches.metropolis(TUNING.finisher_noise)

    def searchers(self) -> list[LocalSearch]:
        searches = self._searches
        chosen: list[LocalSearch] = [searches.tabu(), searches.edge_weighting()]
        if self.structured:
            chosen += [searches.eviction(loud=False), searches.eviction(loud=True)]
            if searches.suits_matrix and searches.lists is None:
                chosen.append(searches.memetic())
        return chosen

    def encoding(self, keep_all: bool) -> Encoding:
        from pmp_cli.coloring.encoding import ColoringEncoding

        return ColoringEncoding(self.coloring, keep_all)

    def stand_in(self, scale: int, seed: int) -> ColoringBackend | None:
        from pmp_cli.coloring.rewiring import rewired

        small = rewired(self.coloring, scale, seed)
        return None if small is None else ColoringBackend(small)

    def _begin(self, seed: int) -> Int32s:
        """A greedy coloring, with random colors where that is stuck."""
        greedy = greedy_coloring(self.coloring.ends, len(self._lists), self._lists)
        return np.where(greedy < 0, random_sample(self.coloring.choices, self.coloring.colors, seed), greedy)
