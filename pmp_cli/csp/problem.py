"""An objective as its subsolvers see it: a total to be made small."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.csp.presolve.goals import Goal
from pmp_cli.csp.presolve.packing import LARGEST_SUM
from pmp_cli.kernels.csp.core import Backtracking, NetworkLayout
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import SLICE_WORK
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import checkpoint

# Each better solution is checked in Python, so a turn is long where the network is large.
TURN_WORK_AN_EDGE, LEAST_TURN, MOST_TURN = 20_000, 5_000_000, 100_000_000


class Minimization:
    def __init__(self, goal: Goal, variables: int, jobs: int) -> None:
        self.goal, self.variables, self.jobs = goal, variables, jobs
        self.layout = NetworkLayout(goal.under())
        self.turn = min(max(TURN_WORK_AN_EDGE * len(goal.network.scope), LEAST_TURN), MOST_TURN)

    def translate(self, report: Report) -> Report:
        """Restate a sample, and a bound on the total, for the factor graph."""
        if report.bound is not None:
            report = report._replace(bound=self.goal.cost_of(report.bound))
        return report.valued(self.goal.network.choices, self.variables)

    def sample_of(self, values: Int64s, total: int) -> Int32s:
        """Extend another engine's solution to the auxiliary variables."""
        network = self.goal.under(total)
        choices, originals = network.choices, network.choices.offsets[: self.variables + 1]
        allowed = choices.allowed.copy()
        allowed[: originals[-1]] &= choices.values[: originals[-1]] == values.repeat(np.diff(originals))
        search = Backtracking(NetworkLayout(replace(network, choices=choices.narrowed(allowed))))
        search.start(None, 0)
        while search.run(SLICE_WORK):
            assert not search.exhausted
            checkpoint()
        return search.best()


class GoalSubsolver(Subsolver):
    def __init__(self, problem: Minimization) -> None:
        self.problem, self.goal, self.least_turn = problem, problem.goal, problem.turn

    @property
    def total(self) -> int:
        return LARGEST_SUM if self.best.cost is None else self.goal.total_of(self.best.cost)

    @property
    def floor(self) -> int:
        return -LARGEST_SUM if self.best.bound is None else self.goal.total_of(self.best.bound)
