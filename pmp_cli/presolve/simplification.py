"""Simplifications that keep some solution but not every one."""

from __future__ import annotations

from collections.abc import Callable

from pmp_cli.arrays import Int32s
from pmp_cli.model.problems import Coloring, Formula, Problem

CLIQUE_WORK_PER_EDGE = 20


def simplify(problem: Problem) -> tuple[Problem, Callable[[Int32s], Int32s]]:
    """Return an easier problem, and a function from its solutions to those of `problem`."""
    if isinstance(problem, Formula):
        from pmp_cli.presolve.formula import drop_pure_literals

        problem = drop_pure_literals(problem)
    elif isinstance(problem, Coloring):
        from pmp_cli.kernels.graphs.graph import Graph
        from pmp_cli.presolve.coloring import clique_of, peel, try_clique

        core, complete = peel(problem)
        work = min(100_000 + CLIQUE_WORK_PER_EDGE * len(core.ends), 50_000_000)
        graph = Graph(core.ends, len(core.choices))
        try_clique(core, graph, clique_of(graph, work))
        return core, complete
    return problem, lambda sample: sample
