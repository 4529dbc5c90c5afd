"""Searches for the largest clique. An independent set is a clique of the complement, if that is small."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.presolve import CLIQUE_PATIENCE, first_fit
from pmp_cli.kernels.coloring.cliques import CliqueSearch
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model.vertex_sets import VertexSet
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver

WORK_AN_EDGE = 100  # Of ordering the graph.
WALK_WORK_AN_EDGE = 50  # Of one call of the tabu search, which starts from nothing.


class CliqueGraph:
    """The graph in which the vertices inside the set form a clique."""

    def __init__(self, constraint: VertexSet) -> None:
        self.constraint, self.vertices = constraint, constraint.vertices
        self.edges = constraint.count if constraint.is_clique else constraint.missing

    @cached_property
    def graph(self) -> Graph:
        return Graph(
            self.constraint.ends if self.constraint.is_clique else self.constraint.complement(), self.vertices
        )

    @cached_property
    def order(self) -> Int32s:
        return self.graph.smallest_last()

    def cost_of(self, size: int) -> int:
        """Of a solution with so many vertices inside. It is its own inverse."""
        return size if self.constraint.inside else self.vertices - size

    def found(self, stage: str, members: Int32s) -> Report:
        values = np.full(self.vertices, 1 - self.constraint.inside, np.int64)
        values[members] = self.constraint.inside
        return Report(stage, values=values)


class OnCliques(Subsolver):
    def __init__(self, problem: CliqueGraph, prior: float) -> None:
        self.problem, self.prior, self.setup = problem, prior, WORK_AN_EDGE * problem.edges

    @property
    def size(self) -> int:
        assert self.best.cost is not None
        return self.problem.cost_of(self.best.cost)


class CliqueWalk(OnCliques):
    name = "clique"

    def steps(self) -> Steps:
        work = self.least_turn = min(2e8, 100_000 + WALK_WORK_AN_EDGE * self.problem.edges)
        while True:
            members = self.problem.graph.clique(int(work), self.run.next_seed(), CLIQUE_PATIENCE)
            self.run.spend(work, self.name)
            yield self.problem.found(self.name, members) if len(members) > self.size else None


class CliqueBranching(OnCliques):
    name, proves, copies = "backtracking", True, 1

    def steps(self) -> Steps:
        problem, order = self.problem, self.problem.order
        colors = int(first_fit(problem.graph, order).max(initial=-1)) + 1
        yield Report(
            self.name,
            bound=problem.cost_of(colors),
            proof=f"{colors} classes cover the vertices, and no two of a class can go together",
        )
        pairs = np.sort(problem.graph.induced(np.argsort(order).astype(np.int32)), axis=1)
        search = CliqueSearch(pairs[np.lexsort(pairs.T[::-1])], problem.vertices)
        while not search.exhausted:
            search.size, work = self.size, self.run.allowance
            members = search.run(work)
            self.run.spend(work if members is None else work / 8, self.name)
            yield None if members is None else problem.found(self.name, order[members])
        yield Report(self.name, refuted=True, proof="branch and bound has ruled out a better set")
