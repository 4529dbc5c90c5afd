"""Decide a formula."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pmp_cli.decision.opening import settle_quickly
from pmp_cli.decision.problem import Decision
from pmp_cli.model.problems import Formula
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.opening import has_opening
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Subsolver, Translate
from pmp_cli.sat.backend import ClauseBackend
from pmp_cli.sat.presolve import drop_pure_literals
from pmp_cli.sat.recovery.screening import screen

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding


def solve(
    best: Incumbent,
    formula: Formula,
    context: Context,
    translate: Translate,
    others: Sequence[Subsolver] = (),
    stated: Encoding | None = None,
) -> None:
    """Search a propagated formula. `others` run beside its subsolvers, and `stated` is as in `Decision`."""
    if context.simplifies:
        formula = drop_pure_literals(formula)
        if formula.trivial:
            best.accept(translate(Report("simplification", formula.choices.first_open())))
            return
    backend = ClauseBackend(formula)
    decision = Decision(formula, backend, context, translate, stated)

    if has_opening(len(formula.literals), context) and not any(screen(formula)):
        settle_quickly(best, decision, backend.plain_walk(), len(formula.literals))
    if not best.settled:
        _search(best, decision, others)


def _search(best: Incumbent, decision: Decision, others: Sequence[Subsolver]) -> None:
    """Its imports take longer than the opening of a small formula."""
    from pmp_cli.decision.solve import run_method, run_portfolio

    if decision.context.method.releases:
        from pmp_cli.sat.backtracking_sp import backtracking_sp

        run_method(best, decision, backtracking_sp)
    elif decision.context.method.messages:
        run_method(best, decision)
    else:
        from pmp_cli.sat.subsolvers import subsolvers_for

        subsolvers, lead = subsolvers_for(best, decision)
        run_portfolio(best, decision, [*subsolvers, *others], lead)
