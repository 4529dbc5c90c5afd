"""From each kind of problem to its `solve`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from pmp_cli.driver.lowering import lower
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import chosen, only_intervals
from pmp_cli.portfolio.subsolver import Subsolver

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding

Lowerer = Callable[[FactorGraph, Context], Problem]


def decide(
    best: Incumbent,
    problem: Problem,
    context: Context,
    stated: Encoding | None = None,
    others: Sequence[Subsolver] = (),
) -> None:
    """Search the `problem` that the incumbent's graph was lowered to. `others` run beside its subsolvers."""
    translate = partial(Report.valued, choices=problem.choices, variables=best.graph.variables)
    if isinstance(problem, Formula):
        from pmp_cli.sat import solve as sat

        sat.solve(best, problem, context, translate, others, stated)
    elif isinstance(problem, Coloring):
        from pmp_cli.coloring import solve as coloring

        coloring.solve(best, problem, context, translate, others)
    else:
        from pmp_cli.csp import solve as csp
        from pmp_cli.model.network import Network

        assert isinstance(problem, Network)
        csp.solve(best, problem, context, translate, others, stated)


def prepare(graph: FactorGraph, context: Context) -> Problem:
    """Lower the graph. The vector kernels pass SP(0) only, so another m needs the general engine."""
    return lower(graph, general=context.options.parisi > 0 and context.method.messages != "bp")


def _may_use_bounds(graph: FactorGraph, context: Context) -> bool:
    return context.method.messages is None and graph.format.startswith("xcsp")


def on_bounds(graph: FactorGraph, context: Context) -> bool:
    """Whether the search must begin on bounds, as where domains are wide."""
    if not _may_use_bounds(graph, context):
        return False
    from pmp_cli.csp.presolve.narrowing import wide_values

    return wide_values(graph) > 0 or only_intervals(context.options)


def _listed(graph: FactorGraph, context: Context, lowered: Lowerer) -> Problem | None:
    """The lowered graph, unless search on bounds should begin, or can take what lowering refuses."""
    if not _may_use_bounds(graph, context):
        return lowered(graph, context)
    from pmp_cli.csp.presolve.narrowing import many_values

    if not (on_bounds(graph, context) or many_values(graph)):
        with suppress(UnsupportedError):
            return lowered(graph, context)
    return None


def _on_sums(graph: FactorGraph, context: Context) -> list[Subsolver]:
    if not (_may_use_bounds(graph, context) and graph.kinds.keys() & {"sum", "knapsack"}):
        return []
    from pmp_cli.csp.linearization import highs_subsolvers

    return chosen(highs_subsolvers(graph, None), context.options)


def decide_anew(
    best: Incumbent, context: Context, lowered: Lowerer = prepare, stated: Encoding | None = None
) -> None:
    """Lower the incumbent's graph as far as it suits, and search."""
    problem = _listed(best.graph, context, lowered)
    if problem is not None:
        decide(best, problem, context, stated, _on_sums(best.graph, context))
        return
    from pmp_cli.csp.intervals.solve import with_intervals

    problem, others = with_intervals(best.graph, best, context, partial(prepare, context=context))
    if problem is not None:
        decide(best, problem, context, others=others)


def improve(best: Incumbent, better: FactorGraph, context: Context) -> Report | None:
    """Run the method anew on a graph whose solutions all beat the incumbent. None if it gives up."""
    found = Incumbent(better)
    try:
        decide_anew(found, context)
    except Refuted as proof:
        return Report("presolve", refuted=True, proof=str(proof))
    finally:
        best.check_seconds += found.check_seconds
    return found.refutation if found.stage is None else Report(found.stage, values=found.values)
