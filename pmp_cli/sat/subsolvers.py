"""The subsolvers of a formula: those of the problem that it encodes, if any, and those on its clauses."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING

from pmp_cli.decision.problem import Decision
from pmp_cli.decision.solve import subsolvers_of
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import chosen
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.sat.recovery.screening import Signs, screen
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


def subsolvers_for(best: Incumbent, clauses: Decision) -> tuple[list[Subsolver], Decision]:
    """Return them, and the decision whose subsolvers lead. Recovery may settle the incumbent."""
    formula = clauses.problem
    assert isinstance(formula, Formula)
    if clauses.context.options.method != "auto":
        return subsolvers_of(clauses), clauses
    signs, refutes = screen(formula), clauses.refutes
    try:
        if signs.domains:
            from pmp_cli.sat.recovery.problems import recover_domains

            if recovery := recover_domains(formula):
                clauses.context.monitor.structure = recovery.description
                refutes &= recovery.equisatisfiable
                return _with_recovered(best, clauses, recovery, refutes)
    except Refuted as proof:
        clauses.context.monitor.structure = clauses.context.monitor.structure or str(proof)
        if refutes:
            raise
    return _on_groups(clauses, formula, signs) + subsolvers_of(clauses), clauses


def _on_groups(clauses: Decision, formula: Formula, signs: Signs) -> list[Subsolver]:
    """Gaussian elimination, if there seem to be XORs. Other groups of clauses are only described."""
    monitor, options = clauses.context.monitor, clauses.context.options
    described = signs.groups and options.stats and not monitor.structure
    if not (described or signs.parities):
        return []
    from pmp_cli.sat.recovery.groups import find_groups
    from pmp_cli.sat.recovery.parity import Gauss

    groups = cache(partial(find_groups, formula))
    if described:
        monitor.structure = groups().description
    return chosen([Gauss(clauses, groups)], options) if signs.parities else []


def _with_recovered(
    best: Incumbent, clauses: Decision, recovery: Recovery, refutes: bool
) -> tuple[list[Subsolver], Decision]:
    from pmp_cli.coloring import solve as coloring
    from pmp_cli.csp.covers import ExactCover

    def translate(report: Report) -> Report | None:
        counts = refutes or report.sample is not None
        return clauses.translate(report.mapped(recovery.restore)._replace(cdcl=None)) if counts else None

    context, problem = clauses.context, recovery.problem
    if isinstance(problem, ExactCover):
        from pmp_cli.csp.cover_search import Covering

        return chosen([Covering(problem, translate)], context.options) + subsolvers_of(clauses), clauses
    if isinstance(problem, Coloring):
        recovered = coloring.simplified(best, problem, context, translate)
        if recovered is None:
            return [], clauses
        found = subsolvers_of(recovered)
    else:
        from pmp_cli.csp import solve as csp

        recovered = csp.decision_on(problem, context, translate)
        found = csp.subsolvers_for(recovered)

    for subsolver in found:
        subsolver.proves &= refutes
    if not (recovery.leads and found):
        return subsolvers_of(clauses) + _weighing(TUNING.tables, found), clauses
    weight = TUNING.exact_clauses if refutes else TUNING.inexact_clauses
    return found + _weighing(weight, subsolvers_of(clauses)), recovered


def _weighing(weight: float, subsolvers: list[Subsolver]) -> list[Subsolver]:
    """Give them this weight in all. They lose their trends, as violations of two problems do not compare."""
    total = sum(subsolver.prior for subsolver in subsolvers)
    for subsolver in subsolvers:
        subsolver.prior, subsolver.trend = subsolver.prior * weight / total, None
    return subsolvers
