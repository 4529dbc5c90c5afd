"""From a factor graph to the propagated problem that suits what it contains.

Here and in `kinds.py`, a kind's modules are imported only when it turns up, which keeps start-up short.
"""

from __future__ import annotations

from pmp_cli.errors import Refuted
from pmp_cli.model.edges import edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.portfolio.engines import Backend
from pmp_cli.sat.presolve import formula_of, propagate


def lower(graph: FactorGraph, general: bool = False) -> Problem:
    """Lower and propagate, keeping every solution. With `general`, always lower to a network.

    Raises `Refuted` if that shows that there is no solution.
    """
    problem: Problem | None
    if (ends := edges_of(graph)) is None:
        problem = formula_of(graph)
    else:
        from pmp_cli.coloring.presolve import coloring_of

        problem = coloring_of(graph, ends)
    if not graph.domains.sizes.all():
        raise Refuted("a variable has no value to take")
    if problem is None or general:
        from pmp_cli.csp.presolve import lower as lower_constraints

        problem = lower_constraints(graph, specialize=not general)
    if isinstance(problem, Formula):
        return propagate(problem, problem.choices.allowed)[0]
    if isinstance(problem, Coloring):
        from pmp_cli.coloring.presolve import propagate as propagate_colors

        return propagate_colors(problem, problem.choices.allowed)[0]
    return problem


def backend_for(problem: Problem) -> Backend:
    if isinstance(problem, Formula):
        from pmp_cli.sat.backend import ClauseBackend

        return ClauseBackend(problem)
    if isinstance(problem, Coloring):
        from pmp_cli.coloring.backend import ColoringBackend

        return ColoringBackend(problem)
    from pmp_cli.csp.backend import NetworkBackend
    from pmp_cli.model.network import Network

    assert isinstance(problem, Network)
    return NetworkBackend(problem)
