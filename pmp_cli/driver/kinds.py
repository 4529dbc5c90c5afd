"""From each kind of problem to its `solve`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from pmp_cli.driver.lowering import lower
from pmp_cli.errors import Refuted
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import only_intervals
from pmp_cli.portfolio.subsolver import Subsolver

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding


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


def on_bounds(graph: FactorGraph, context: Context) -> bool:
    """Whether the search begins on bounds, as it does where domains are wide."""
    if context.method.messages is not None or not graph.format.startswith("xcsp"):
        return False
    from pmp_cli.csp.presolve.narrowing import wide_values

    return wide_values(graph) > 0 or only_intervals(context.options)


def decide_anew(best: Incumbent, context: Context) -> None:
    """Lower the incumbent's graph as far as it suits, and search."""
    if not on_bounds(best.graph, context):
        decide(best, prepare(best.graph, context), context)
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
