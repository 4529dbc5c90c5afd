"""Simplifications that keep some solution but not every one."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.model.problems import Coloring, Formula, Problem

# The search for a clique gets this much work, and more for each edge. A step costs about a degree, so the
# most that it may have goes by the highest degree, up to a limit.
LEAST_CLIQUE_WORK, CLIQUE_WORK_PER_EDGE = 100_000, 20
CLIQUE_WORK_PER_DEGREE, MOST_CLIQUE_WORK = 500_000, 50_000_000


def simplify(problem: Problem) -> tuple[Problem, Callable[[Int32s], Int32s]]:
    """Return an easier problem, and a function from its solutions to those of `problem`."""
    if isinstance(problem, Formula):
        from pmp_cli.sat.presolve import drop_pure_literals

        problem = drop_pure_literals(problem)
    elif isinstance(problem, Coloring):
        from pmp_cli.coloring.presolve import clique_of, peel, try_clique
        from pmp_cli.kernels.coloring.graph import Graph

        core, complete = peel(problem)
        graph = Graph(core.ends, len(core.choices))
        degree = int(np.bincount(core.ends.reshape(-1)).max(initial=1))
        most = min(CLIQUE_WORK_PER_DEGREE * degree, MOST_CLIQUE_WORK)
        work = min(LEAST_CLIQUE_WORK + CLIQUE_WORK_PER_EDGE * len(core.ends), most)
        try_clique(core, graph, clique_of(graph, work))
        return core, complete
    return problem, lambda sample: sample
