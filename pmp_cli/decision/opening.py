"""The opening of a small problem: a short walk, and then one call of CDCL. See `portfolio/opening.py`."""

from __future__ import annotations

from pmp_cli.decision.problem import Decision
from pmp_cli.portfolio.engines import LocalSearch
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.opening import take_turn
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver, Translate

WALK_WORK = 0.1  # Times the square of the literals, which is about half of what CDCL would take.


class ShortWalk(Subsolver):
    def __init__(self, walk: LocalSearch, translate: Translate) -> None:
        self.walk, self.translate, self.name = walk, translate, walk.name

    def steps(self) -> Steps:
        self.walk.start(None, self.run.next_seed())
        if self.run.step(self.walk) == 0:
            yield self.translate(Report(self.name, self.walk.best()))


def settle_quickly(best: Incumbent, decision: Decision, walk: LocalSearch, literals: int) -> None:
    """The walk goes first, since it needs no other process, and finds another solution for each seed."""
    take_turn(ShortWalk(walk, decision.translate), WALK_WORK * literals**2, best, decision.context)
    if not best.settled and decision.encoding is not None:
        from pmp_cli.decision.clause_learning import ClauseLearning

        take_turn(ClauseLearning(decision.encoding, decision.translate), 1, best, decision.context)
