"""The searches that a backend offers, each going on from where it was."""

from __future__ import annotations

from functools import partial

from pmp_cli.methods.decision.problem import Deciding, Decision
from pmp_cli.methods.portfolio.subsolver import Report, Steps, Subsolver
from pmp_cli.methods.portfolio.weights import Trend
from pmp_cli.tuning import tuning

EXHAUSTED = "the search has ruled out every assignment"


@tuning
class Tuning:
    """Chosen on the public formulas of docs/benchmarks.md."""

    encoded_floor: float = 1 / 2  # A walk often solves encoded problems from far behind, at any size.
    trust: float = 1 / 4  # A walk nears a solution on unsatisfiable problems too, so its gains say less.
    first_sweeps: float = 8  # Its distance is first noted after this work, and then after each doubling.


TUNING = Tuning()


class Searching(Deciding):
    def __init__(self, decision: Decision, number: int, name: str, priority: float, proves: bool) -> None:
        self.decision, self.number, self.name, self.proves = decision, number, name, proves
        floor = max(decision.smallness, TUNING.encoded_floor * decision.encoded)
        self.prior = max(min(1, priority), priority * floor**2)  # Above 1, it counts on small problems only.
        self.setup = decision.rival_setup
        self.trend = (
            None if proves else Trend(floor, TUNING.trust * decision.trust)
        )  # Backtracking shows no progress until it is done.

    def steps(self) -> Steps:
        run, decision = self.run, self.decision
        search = decision.backend.searchers()[self.number]
        search.start(None, run.next_seed())
        first = TUNING.first_sweeps * min(decision.costs[decision.survey], decision.sweep_work)
        while True:
            violated = yield from run.walk(search, max(first, run.work))
            self.trend = self.trend and self.trend.after(violated, run.work)
            run.report(self.name, violated=partial(int, violated), finished=True)
            if search.exhausted:
                yield decision.translate(Report(self.name, refuted=True, proof=EXHAUSTED))
                return
            if violated == 0:
                yield decision.translate(Report(self.name, search.best()))
                return
            yield None


def subsolvers(decision: Decision) -> list[Subsolver]:
    searches = enumerate(decision.backend.searchers())
    return [Searching(decision, i, one.name, one.priority, one.name == "backtracking") for i, one in searches]
