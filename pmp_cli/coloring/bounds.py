"""Lower bounds on the number of colors."""

from __future__ import annotations

from pmp_cli import limits
from pmp_cli.cdcl.solver import loading_work
from pmp_cli.coloring.encoding import ColoringEncoding
from pmp_cli.coloring.presolve import CLIQUE_PATIENCE, simplify
from pmp_cli.coloring.recoloring import ColorSubsolver, clique_bound
from pmp_cli.decision.clause_learning import learning
from pmp_cli.decision.library import cdcl_for
from pmp_cli.errors import Refuted
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import SLICE_WORK
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """The searches for fewer colors weigh about 12 together. Chosen on the public graphs."""

    least_weight: float = 0.2
    clique_weight: float = 3
    clique_calls: int = 8  # That find nothing, for each halving of that weight.
    clique_work_an_edge: int = 50  # Of one call, which starts from nothing.
    refutation_weight: float = 7  # Divided by the number of colors between the bound and the best.
    fresh_work: float = 250e6  # After this much on one number of colors, that weight falls
    stale_factor: float = 1 / 4  # toward this part of it.


TUNING = Tuning()


class Cliques(ColorSubsolver):
    name, copies, vain_calls = "clique", 1, 0

    @property
    def weight(self) -> float:
        halvings = min(8, self.vain_calls / TUNING.clique_calls)
        return max(TUNING.least_weight, TUNING.clique_weight / 2**halvings)

    def steps(self) -> Steps:
        graph, run = self.core.graph, self.run
        self.least_turn = work = min(SLICE_WORK, 100_000 + TUNING.clique_work_an_edge * len(self.core.ends))
        while True:
            run.work += work
            members = graph.clique(work, run.next_seed(), CLIQUE_PATIENCE)
            self.vain_calls = 0 if len(members) > self.bound else self.vain_calls + 1
            yield None if self.vain_calls else clique_bound(graph, members)


class Refutation(ColorSubsolver):
    """Asks complete search whether the bound's colors will do.

    Fewer colors are easier to refute, so the bound rises one at a time. If they do suffice, that is optimal.
    """

    name, proves, copies, asked_at = "cdcl", True, 1, 0.0

    @property
    def literals(self) -> int:
        return self.problem.literals(self.bound)

    @property
    def weight(self) -> float:
        if self.literals > limits.ENCODING_SIZE.value:
            return 0
        gap, spent = max(1, self.used - self.bound), self.run.work - self.asked_at + 1
        freshness = min(1, max(TUNING.stale_factor, TUNING.fresh_work / gap / spent))
        return max(TUNING.least_weight, TUNING.refutation_weight / gap * freshness)

    def steps(self) -> Steps:
        while True:
            self.setup, self.asked_at, self.least_turn = loading_work(self.literals), self.run.work, 0
            yield None  # It saves up first, since a larger clique may be about to turn up.
            if self.weight:
                yield from self._ask(self.bound)

    def _ask(self, colors: int) -> Steps:
        try:
            problem, complete = simplify(self.core.coloring(colors))
        except Refuted as proof:
            yield Report("presolve", bound=colors + 1, proof=f"with {colors} colors, {proof}")
            return
        encoding = ColoringEncoding(problem, keep_all=False)
        cdcl = cdcl_for(encoding, self.run)
        for report in learning(self, encoding, cdcl, encoding.load(cdcl)):
            if report and report.sample is not None:
                report = self.problem.found(self.name, complete(report.sample), self.best)
            elif report:
                report = Report(self.name, bound=colors + 1, proof=f"with {colors} colors, {report.proof}")
            yield report
            if self.bound > colors:
                break
        cdcl.close()
