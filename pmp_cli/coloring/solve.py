"""Color a graph with a given number of colors."""

from __future__ import annotations

from collections.abc import Sequence

from pmp_cli.coloring.backend import ColoringBackend
from pmp_cli.coloring.presolve import simplify
from pmp_cli.decision.opening import settle_quickly
from pmp_cli.decision.problem import Decision
from pmp_cli.decision.solve import run_method, run_portfolio, subsolvers_of
from pmp_cli.model.problems import Coloring
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.opening import has_opening
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Subsolver, Translate


def solve(
    best: Incumbent,
    coloring: Coloring,
    context: Context,
    translate: Translate,
    others: Sequence[Subsolver] = (),
) -> None:
    """Search a propagated coloring. `others` run beside its subsolvers."""
    if context.simplifies:
        decision = simplified(best, coloring, context, translate)
    else:
        decision = Decision(coloring, ColoringBackend(coloring), context, translate)
    if decision is None:
        return
    if context.method.messages:
        run_method(best, decision)
        return

    encoding = decision.encoding
    if encoding is not None and has_opening(encoding.literals, context):
        settle_quickly(best, decision, decision.backend.searchers()[0], encoding.literals // 2)
    if not best.settled:
        run_portfolio(best, decision, [*subsolvers_of(decision), *others])


def simplified(
    best: Incumbent, coloring: Coloring, context: Context, translate: Translate
) -> Decision | None:
    """The decision on the graph's core. If that has no edge, the incumbent gets the solution."""
    core, complete = simplify(coloring)
    if core.trivial:
        best.accept(translate(Report("simplification", complete(core.choices.first_open()))))
        return None
    return Decision(core, ColoringBackend(core), context, lambda report: translate(report.mapped(complete)))
