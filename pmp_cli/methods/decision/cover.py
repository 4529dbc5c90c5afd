"""Local search for an exact cover, such as a Latin square with holes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pmp_cli.arrays import Int32s
from pmp_cli.methods.decision.problem import Deciding, Decision
from pmp_cli.methods.portfolio.subsolver import Report, Steps, Subsolver
from pmp_cli.model.problems import Coloring, Formula

if TYPE_CHECKING:
    from pmp_cli.presolve.recovery.covers import ExactCover


class Covering(Deciding):
    """It shows no progress until it is done. `restore` takes a sample of the cover's source further back."""

    name = "exact-cover"
    prior = 64  # Twice the most that CDCL gets, which is far slower on Latin squares from order 35 on.

    def __init__(
        self,
        cover: ExactCover,
        decision: Decision,
        restore: Callable[[Int32s], Int32s] = lambda sample: sample,
    ) -> None:
        self.cover, self.decision, self.restore = cover, decision, restore

    def steps(self) -> Steps:
        from pmp_cli.engines.cover import CoverSearch

        search = CoverSearch(self.cover, self.run.next_seed())
        while search.run(work := self.run.allowance):
            self.run.work += work
            self.run.report(self.name)
            yield None
        self.run.work += work
        yield self.decision.translate(Report(self.name, self.restore(search.sample())))


def subsolvers(decision: Decision) -> list[Subsolver]:
    if isinstance(decision.problem, Formula | Coloring):
        return []
    from pmp_cli.model.network import Kind, Network

    assert isinstance(decision.problem, Network)
    if (decision.problem.kinds != Kind.DISTINCT).any():
        return []
    from pmp_cli.presolve.recovery.covers import cover_of_network

    return [Covering(cover, decision)] if (cover := cover_of_network(decision.problem)) else []
