"""Decide a network of general constraints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.cover_search import Covering
from pmp_cli.csp.covers import cover_of_network
from pmp_cli.decision.problem import Decision
from pmp_cli.decision.solve import run_method, run_portfolio, subsolvers_of
from pmp_cli.model.network import Network
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.subsolver import Subsolver, Translate

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding


def solve(
    best: Incumbent,
    network: Network,
    context: Context,
    translate: Translate,
    others: Sequence[Subsolver] = (),
    stated: Encoding | None = None,
) -> None:
    """Search a propagated network. `others` run beside its subsolvers, and `stated` is as in `Decision`."""
    decision = decision_on(network, context, translate, stated)
    if context.method.messages:
        run_method(best, decision)
    else:
        run_portfolio(best, decision, [*subsolvers_for(decision), *others])


def decision_on(
    network: Network, context: Context, translate: Translate, stated: Encoding | None = None
) -> Decision:
    return Decision(network, NetworkBackend(network), context, translate, stated)


def subsolvers_for(decision: Decision) -> list[Subsolver]:
    assert isinstance(decision.problem, Network)
    subsolvers = subsolvers_of(decision)
    if decision.context.options.allows(Covering.name) and (cover := cover_of_network(decision.problem)):
        subsolvers.insert(0, Covering(cover, decision.translate))
    return subsolvers
