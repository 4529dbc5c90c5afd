"""Branch and bound, and large-neighborhood search by the same kernel."""

from __future__ import annotations

from pmp_cli.csp.problem import GoalSubsolver, Minimization
from pmp_cli.decision.local_search import EXHAUSTED, PROPAGATED
from pmp_cli.kernels.csp.core import BranchAndBound, Lns
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.stopping import Stopped, checkpoint

OPENING_WEIGHT = 6  # Until there is a solution, beside the subsolvers that ignore the objective.


class Branching(GoalSubsolver):
    name, proves, kernel_kind = "backtracking", True, BranchAndBound

    def __init__(self, problem: Minimization) -> None:
        super().__init__(problem)
        if self.proves:  # Its copies would much repeat each other.
            self.copies = max(1, problem.jobs // 4)

    @property
    def weight(self) -> float:
        return super().weight * (OPENING_WEIGHT if self.best.cost is None else 1)

    def steps(self) -> Steps:
        run, kernel = self.run, self.kernel_kind(self.problem.layout)
        kernel.start(None, run.next_seed())
        while not kernel.exhausted:
            if self.best.values is not None and self.total < kernel.cost:
                if (sample := self.best.sample) is None:
                    sample = self.problem.sample_of(self.best.values, self.total)
                    run.work += self.least_turn / 4
                kernel.adopt(sample, self.total)
            try:
                while run.work < run.turn_end and not kernel.exhausted:
                    checkpoint()
                    kernel.run(work := run.allowance)
                    run.spend(work, self.name)
            except Stopped:
                self.best.accept(self._report(kernel))
                raise
            yield self._report(kernel)

    def _report(self, kernel: BranchAndBound) -> Report:
        report = Report(self.name, kernel.best() if kernel.cost < self.total else None)
        if kernel.exhausted:
            report = report._replace(refuted=True, proof=EXHAUSTED)
        elif self.proves:
            report = report._replace(bound=min(kernel.floor, kernel.cost), proof=PROPAGATED)
        return self.problem.translate(report)


class Neighborhoods(Branching):
    name, proves, waits, kernel_kind = "neighborhoods", False, True, Lns
