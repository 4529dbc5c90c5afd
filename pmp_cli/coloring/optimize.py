"""A quick coloring and a clique, and then fewer colors and higher bounds until they meet.

1. A greedy pass gives each vertex the first color that is free, in smallest-last order. Above a million
   edges, a quicker pass by falling degree comes first.
2. Another finds a clique in the densest part of the graph. Its size is the first lower bound.
3. A vertex with fewer neighbors than the bound can always be colored last, so it is set aside. Only the rest,
   the core, is searched. It is cut again when the bound has risen enough to shrink it.
4. DSATUR colors the core. Local search then removes 1, 2, 4 and more colors at a time, for as long as that is
   easy.
5. In a portfolio, the searches try for one color fewer, while others try to raise the bound.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.greedy import ample_colors, greedy, orderings
from pmp_cli.coloring.presolve import Core, find_clique, first_fit
from pmp_cli.coloring.recoloring import Recoloring, clique_bound
from pmp_cli.decision.solve import improve
from pmp_cli.driver.lowering import edges_of
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import subsolvers_for
from pmp_cli.stopping import checkpoint

CLIQUE_WORK_AN_EDGE = 300  # Of the one search for a bound under a named method.


def optimize(best: Incumbent, context: Context) -> None:
    """A named method searches alone. Lists keep colors from being renamed, which mending rests on."""
    ends = edges_of(best.graph)
    assert ends is not None
    mends = context.options.method == "auto" and len(best.graph.domains.sets) == 1
    for report in (_by_mending if mends else _one_fewer)(best, ends, context):
        if report:
            best.accept(report)
        if best.settled:
            return
        checkpoint()


def _by_mending(best: Incumbent, ends: Int32s, context: Context) -> Iterator[Report | None]:
    whole = Graph(ends, best.graph.variables)
    for ordering in orderings(whole, len(ends)):
        yield Report("greedy", values=first_fit(whole, order := ordering()) + np.int64(1))
    yield clique_bound(whole, whole.greedy_clique(order))
    while True:
        problem = Recoloring(core := Core(whole, order, best.bound or 0), best, context)
        yield problem.found("simplification", problem.restricted(best), best)
        yield problem.found("dsatur", core.graph.dsatur(), best)
        if best.bound == 2:  # DSATUR needs no third color for a bipartite graph.
            yield Report("presolve", bound=3, proof="a cycle of odd length needs 3 colors")
        Portfolio(subsolvers_for("easy colors", problem, context.options), best, context).solve()
        yield None
        subsolvers = subsolvers_for("colors", problem, context.options)
        if not Portfolio(subsolvers, best, context).solve(problem.sweep_work, until=problem.outgrown(best)):
            return
        yield None


def _one_fewer(best: Incumbent, ends: Int32s, context: Context) -> Iterator[Report | None]:
    """Run the method anew for each number of colors."""
    graph = best.graph
    yield greedy(graph, ends)
    effort = min(100_000 + CLIQUE_WORK_AN_EDGE * len(ends), 100_000_000)
    clique = max(len(find_clique(ends, graph.variables, effort)), min(graph.variables, 1))
    yield Report("presolve", bound=clique, proof=f"a clique of {clique} needs as many colors")
    while True:
        context.monitor.colors = ample_colors(graph, ends) if best.cost is None else best.cost - 1
        if (report := improve(best, graph.with_colors(context.monitor.colors), context)) is None:
            return
        if report.values is not None and not graph.highest_listed_color:  # Close the gaps of unused colors.
            report = report._replace(values=np.unique(report.values, return_inverse=True)[1] + 1)
        yield report
