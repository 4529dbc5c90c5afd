"""From each kind of objective to its search.

The paper's methods only decide. So under one of them, and where a kind's own search does not apply, the
problem is decided anew for each solution, under the constraint that it beat the last.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.driver.kinds import improve
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.edges import edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.model.constraints.objective import Aggregate

CLIQUE_WORK_AN_EDGE = 300  # Of the one search for a bound under a named method.


def optimize(best: Incumbent, context: Context) -> None:
    if isinstance(best.objective, SoftClauses):
        from pmp_cli.maxsat import solve as maxsat

        maxsat.solve(best, context)
    elif (ends := edges_of(best.graph)) is not None:
        _fewest_colors(best, ends, context)
    elif not best.graph.format.startswith("xcsp"):
        from pmp_cli.quadratic import solve as quadratic

        quadratic.solve(best, context)
    else:
        _best_aggregate(best, context)


def _fewest_colors(best: Incumbent, ends: Int32s, context: Context) -> None:
    graph = best.graph
    if context.options.method == "auto" and len(graph.domains.sets) == 1:
        from pmp_cli.coloring import optimize as coloring

        coloring.optimize(best, ends, context)
        return
    from pmp_cli.coloring.greedy import ample_colors, greedy
    from pmp_cli.coloring.presolve import find_clique

    def one_fewer() -> Report | None:
        context.monitor.colors = ample_colors(graph, ends) if best.cost is None else best.cost - 1
        report = improve(best, graph.with_colors(context.monitor.colors), context)
        if report is None or report.values is None or graph.highest_listed_color:
            return report
        return report._replace(values=np.unique(report.values, return_inverse=True)[1] + 1)  # Without gaps.

    best.accept(greedy(graph, ends))
    if not best.settled:
        checkpoint()
        effort = min(100_000 + CLIQUE_WORK_AN_EDGE * len(ends), 100_000_000)
        clique = max(len(find_clique(ends, graph.variables, effort)), min(graph.variables, 1))
        best.accept(Report("presolve", bound=clique, proof=f"a clique of {clique} needs as many colors"))
    _descend(best, one_fewer)


def _best_aggregate(best: Incumbent, context: Context) -> None:
    from pmp_cli.csp import optimize as csp
    from pmp_cli.csp.intervals.solve import tightened
    from pmp_cli.model.constraints.objective import Aggregate

    graph, objective = best.graph, best.objective
    assert isinstance(objective, Aggregate)
    if context.method.messages is None:
        try:
            return csp.optimize(best, graph, objective, context)
        except UnsupportedError:  # The cost may overflow only over the domains as they are declared.
            graph = tightened(graph, context.options) or graph
        try:
            return csp.optimize(best, graph, objective, context)
        except UnsupportedError:  # A cost too large for one sum may still be compared with a number.
            pass
    return _descend(best, lambda: improve(best, _beating(graph, objective, best.cost), context))


def _beating(graph: FactorGraph, objective: Aggregate, cost: int | None) -> FactorGraph:
    if cost is None:
        return graph
    beats = objective.as_good_as(cost + 1 if objective.maximize else cost - 1)
    return replace(graph, constraints=[*graph.constraints, beats])


def _descend(best: Incumbent, better: Callable[[], Report | None]) -> None:
    while not best.settled:
        checkpoint()
        report = better()
        if report is None:
            return
        best.accept(report)
