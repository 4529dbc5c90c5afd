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

import math

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring import local_search, passing
from pmp_cli.coloring.bounds import Cliques, Refutation
from pmp_cli.coloring.greedy import orderings
from pmp_cli.coloring.local_search import Galloping
from pmp_cli.coloring.presolve import Core, first_fit
from pmp_cli.coloring.recoloring import Recoloring, clique_bound
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.opening import has_opening, take_turn
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import chosen
from pmp_cli.stopping import checkpoint

OPENING_WORK = 30e6  # About two calls of the library.


def optimize(best: Incumbent, ends: Int32s, context: Context) -> None:
    """The graph must have no lists, since the searches rename colors."""
    whole = Graph(ends, best.graph.variables)
    for ordering in orderings(whole, len(ends)):
        order = ordering()
        best.accept(Report("greedy", values=first_fit(whole, order) + np.int64(1)))
        if best.settled:
            return
        checkpoint()
    best.accept(clique_bound(whole, whole.greedy_clique(order)))
    while not best.settled:
        checkpoint()
        problem = Recoloring(Core(whole, order, best.bound or 0), best, context)
        _color_quickly(best, problem)
        if best.settled or not _search(best, problem):
            return


def _color_quickly(best: Incumbent, problem: Recoloring) -> None:
    best.accept(problem.found("simplification", problem.restricted(best), best))
    if not best.settled:
        checkpoint()
        best.accept(problem.found("dsatur", problem.core.graph.dsatur(), best))
    if not best.settled and best.bound == 2:  # DSATUR needs no third color for a bipartite graph.
        best.accept(Report("presolve", bound=3, proof="a cycle of odd length needs 3 colors"))
    if not best.settled and problem.context.options.allows(Galloping.name):
        take_turn(Galloping(problem), math.inf, best, problem.context)
    if not best.settled and has_opening(problem.literals(best.bound or 0), problem.context):
        take_turn(Refutation(problem), OPENING_WORK, best, problem.context)


def _search(best: Incumbent, problem: Recoloring) -> bool:
    """Return whether it stopped because the core is worth cutting again."""
    subsolvers = [
        Cliques(problem),
        Refutation(problem),
        *passing.subsolvers(problem),
        *local_search.subsolvers(problem),
    ]
    portfolio = Portfolio(chosen(subsolvers, problem.context.options), best, problem.context)
    patience = Patience.optimizing(len(problem.core.ends), provable=False)
    return portfolio.solve(patience, until=problem.outgrown(best))
