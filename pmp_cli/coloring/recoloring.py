"""The core of a graph that has a coloring already, as its subsolvers see it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.presolve import Core, checked_clique, without_gaps
from pmp_cli.coloring.walks import ColorSearches
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    shrinkage: float = 0.9  # A core is replaced when a higher bound leaves no more than this part of it.
    setup_an_edge: float = 20  # The work of aiming a search at another number of colors.


TUNING = Tuning()


def clique_bound(graph: Graph, members: Int32s) -> Report:
    size = len(checked_clique(graph, members))
    return Report("presolve", bound=size, proof=f"a clique of {size} needs as many colors")


class Recoloring:
    def __init__(self, core: Core, best: Incumbent, context: Context) -> None:
        self.core, self.context, self.bound = core, context, best.bound
        self.colors = (best.cost or 0) - 1  # The most that any search is aimed at.
        self.setup = TUNING.setup_an_edge * len(core.ends)
        self.suits_matrix = self.mending(best, self.colors).suits_matrix

    def literals(self, colors: int) -> int:
        """Of the core as clauses."""
        return (self.core.ends.size + self.core.vertices) * colors

    def outgrown(self, best: Incumbent) -> Callable[[], bool]:
        """A test of whether the bound has risen so far that the core is worth cutting again."""
        left_by, few = cache(self.core.left_by), TUNING.shrinkage * self.core.vertices
        return lambda: best.bound != self.bound and left_by(best.bound or 0) <= few

    def restricted(self, best: Incumbent) -> Int32s:
        """The best coloring, on the core. Its smallest classes come last."""
        assert best.values is not None
        return without_gaps((best.values[self.core.members] - 1).astype(np.int32))

    def mending(self, best: Incumbent, colors: int) -> ColorSearches:
        """Searches that start from the best coloring, squeezed into fewer colors."""
        core = self.core

        def begin(seed: int) -> Int32s:
            return core.squeezed(self.restricted(best), colors)

        return ColorSearches(core.ends, core.vertices, colors, begin, graph=core.graph)

    def found(self, stage: str, sample: Int32s, best: Incumbent) -> Report | None:
        """A report, if this coloring of the core has fewer colors than the best."""
        if sample.max(initial=0) + 1 >= (best.cost or 0):
            return None
        return Report(stage, values=self.core.extend(sample) + np.int64(1))


class ColorSubsolver(Subsolver):
    def __init__(self, problem: Recoloring) -> None:
        self.problem, self.core = problem, problem.core

    @property
    def used(self) -> int:
        return self.best.cost or 0

    @property
    def bound(self) -> int:
        return self.best.bound or 0
