"""What the kinds of problem share in the search for any solution or a refutation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from pmp_cli.catalog import PRESOLVE
from pmp_cli.decision.problem import Decision
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.problems import Problem
from pmp_cli.portfolio.engines import Backend
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.selection import chosen, too_large
from pmp_cli.portfolio.subsolver import Steps, Subsolver

Algorithm: TypeAlias = Callable[[Problem, Backend, Run], Steps]


class NamedMethod(Subsolver):
    """A method that runs alone, and follows the schedule by itself. Its copies differ in their seeds."""

    def __init__(self, decision: Decision, algorithm: Algorithm) -> None:
        self.decision, self.algorithm, self.name = decision, algorithm, decision.context.options.method

    def steps(self) -> Steps:
        for report in self.algorithm(self.decision.problem, self.decision.backend, self.run):
            yield report and self.decision.translate(report)


def run_method(best: Incumbent, decision: Decision, own: Algorithm | None = None) -> None:
    """Run the message passing that `--method` names. `own` is one that only this kind of problem has."""
    from pmp_cli.passing.decimation import decimation
    from pmp_cli.passing.perturbed import perturbed

    method = decision.context.method
    if method.releases and own is None:
        raise UnsupportedError("bsp takes clauses only, with --parisi 0; use --method psp")
    algorithm = own or (decimation if method.decimates else perturbed)
    context = decision.context.sharing_sweeps(decision.backend.shares_sweeps and not method.decimates)
    Portfolio([NamedMethod(decision, algorithm)], best, context).solve()


def subsolvers_of(decision: Decision) -> list[Subsolver]:
    """Those that every kind has: message passing, the searches of its backend, and CDCL."""
    from pmp_cli.decision import clause_learning, local_search, passing

    subsolvers = [
        *passing.subsolvers(decision),
        *local_search.subsolvers(decision),
        *clause_learning.subsolvers(decision),
    ]
    return chosen(subsolvers, decision.context.options)


def run_portfolio(
    best: Incumbent, decision: Decision, subsolvers: Sequence[Subsolver], lead: Decision | None = None
) -> None:
    """Run `auto` or `complete`. `lead` is a recovered problem whose subsolvers have most of the weight."""
    context, lead = decision.context, lead or decision
    if context.options.method == "complete":
        if not subsolvers:
            raise too_large()
        Portfolio(subsolvers, best, context).solve(Patience.complete())
        return
    only_presolve = context.options.only and set(context.options.only) <= set(PRESOLVE)
    if not (subsolvers or best.settled or only_presolve):
        raise UnsupportedError("--only or --without leaves no subsolver that suits this problem")
    passing_leads = context.options.allows("psp") and not (lead.encoded or lead.backend.structured)
    portfolio = Portfolio(
        subsolvers, best, context.sharing_sweeps(passing_leads and lead.backend.shares_sweeps)
    )
    portfolio.solve(Patience.deciding(lead.sweep_work * portfolio.total_weight, decision.refutable))
