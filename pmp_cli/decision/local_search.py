"""The searches that a backend offers, each going on from where it was."""

from __future__ import annotations

from pmp_cli.decision.problem import Decision
from pmp_cli.portfolio.engines import LocalSearch
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.portfolio.weights import Trend
from pmp_cli.tuning import tuning

EXHAUSTED = "the search has ruled out every assignment"
PROPAGATED = "propagation rules out a better cost"


@tuning
class Tuning:
    """Chosen on the public formulas of docs/results."""

    encoded_floor: float = 1 / 2  # A walk often solves encoded problems from far behind, at any size.
    trust: float = 1 / 4  # A walk nears a solution on unsatisfiable problems too, so its gains say less.
    first_sweeps: float = 8  # Its distance is first noted after this work, and then after each doubling.


TUNING = Tuning()


class Searching(Subsolver):
    retires = True

    def __init__(self, decision: Decision, number: int, search: LocalSearch) -> None:
        self.decision, self.number, self.name = decision, number, search.name
        floor = max(decision.size_factor, TUNING.encoded_floor * decision.encoded)
        # A priority above 1 counts on small problems only.
        self.prior = max(min(1, search.priority), search.priority * floor**2)
        self.setup, self.proves = decision.rival_setup, search.systematic
        if not self.proves:  # Backtracking shows no progress until it is done.
            self.trend = Trend(floor, TUNING.trust * decision.trust)

    def steps(self) -> Steps:
        run, decision = self.run, self.decision
        search = decision.backend.searchers()[self.number]
        search.start(None, run.next_seed())
        first = TUNING.first_sweeps * min(decision.costs[decision.survey], decision.sweep_work)
        while True:
            violated = yield from run.walk(search, max(first, run.work))
            if self.trend is not None:
                self.trend = self.trend.after(violated, run.work)
            run.report(self.name, violated=violated, finished=True)
            if search.exhausted or violated == 0:
                break
            yield None
        refutation = Report(self.name, refuted=True, proof=EXHAUSTED)
        yield decision.translate(refutation if search.exhausted else Report(self.name, search.best()))


def subsolvers(decision: Decision) -> list[Subsolver]:
    return [Searching(decision, *search) for search in enumerate(decision.backend.searchers())]
