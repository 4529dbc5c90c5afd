"""The subsolvers of the problem that a formula encodes, beside those on its clauses."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING

from pmp_cli.decision.problem import Decision, simplified
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Formula, Problem
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import subsolvers_for
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.sat.recovery.screening import screen
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.sat.recovery.problems import Recovery


@tuning
class Tuning:
    """The weight of one side in all, where the other has about 1. Chosen on generated families."""

    exact_clauses: float = 1 / 16  # The clauses add little to an equisatisfiable coloring,
    inexact_clauses: float = 1 / 2  # but otherwise only they can refute the formula.
    tables: float = 1 / 2  # Here the clauses lead, since their walks are faster on model RB.


TUNING = Tuning()


def with_recovered(
    decision: Decision, subsolvers: list[Subsolver], best: Incumbent
) -> tuple[Decision, list[Subsolver]]:
    """Return the decision whose subsolvers lead, and all of them. It may settle the incumbent."""
    formula, context = decision.problem, decision.context
    assert isinstance(formula, Formula)
    signs, refutes = screen(formula), decision.refutes
    try:
        if signs.domains:
            from pmp_cli.sat.recovery.problems import recover_domains

            if recovery := recover_domains(formula):
                context.monitor.structure = recovery.description
                refutes &= recovery.equisatisfiable
                return _beside(decision, subsolvers, recovery, best, refutes)
    except Refuted as proof:
        context.monitor.structure = context.monitor.structure or str(proof)
        if refutes:
            raise
    described = signs.groups and context.options.stats and not context.monitor.structure
    if described or signs.parities:
        from pmp_cli.sat.recovery.groups import find_groups

        groups = cache(partial(find_groups, formula))
        if described:
            context.monitor.structure = groups().description
        if signs.parities:
            subsolvers = subsolvers_for("parities", (decision, groups), context.options) + subsolvers
    return decision, subsolvers


def _beside(
    outer: Decision, rivals: list[Subsolver], recovery: Recovery, best: Incumbent, refutes: bool
) -> tuple[Decision, list[Subsolver]]:
    options = outer.context.options

    def translate(report: Report) -> Report | None:
        counts = refutes or report.sample is not None
        return outer.translate(report.mapped(recovery.restore)._replace(cdcl=None)) if counts else None

    if not isinstance(recovery.problem, Problem):
        from pmp_cli.csp.cover_search import Covering

        return outer, [Covering(recovery.problem, translate)] * options.allows(Covering.name) + rivals
    if (inner := simplified(best, recovery.problem, outer.context, translate)) is None:
        return outer, rivals
    found = subsolvers_for("decision", inner, options)
    for subsolver in found:
        subsolver.proves &= refutes
    if not recovery.leads or not found:
        return outer, rivals + _weighing(TUNING.tables, found)
    return inner, found + _weighing(TUNING.exact_clauses if refutes else TUNING.inexact_clauses, rivals)


def _weighing(weight: float, subsolvers: list[Subsolver]) -> list[Subsolver]:
    """Give them this weight in all. They lose their trends, as violations of two problems do not compare."""
    total = sum(subsolver.prior for subsolver in subsolvers)
    for subsolver in subsolvers:
        subsolver.prior, subsolver.trend = subsolver.prior * weight / total, None
    return subsolvers
