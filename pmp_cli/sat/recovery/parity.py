"""Gaussian elimination on the XORs among the clauses."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pmp_cli.decision.problem import Decision
from pmp_cli.errors import Refuted
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.problems import Formula
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.sat.recovery.gauss import solve_parities
from pmp_cli.sat.recovery.groups import ClauseGroups


class Gauss(Subsolver):
    """It runs once. `groups` finds the groups among the clauses of the decision's formula."""

    name, copies, retires = "gauss", 1, True
    prior = 64  # Twice the most that CDCL gets, since it soon ends.

    def __init__(self, decision: Decision, groups: Callable[[], ClauseGroups]) -> None:
        self.decision, self.groups = decision, groups

    def steps(self) -> Steps:
        formula, run = self.decision.problem, self.run
        assert isinstance(formula, Formula)
        sample = 1 - formula.choices.allowed[0::2].astype(np.int32)
        try:
            for work in solve_parities(self.groups().xors, sample):
                run.work += work
                if run.work >= run.turn_end:
                    run.report(self.name)
                    yield None
        except Refuted as proof:
            if self.decision.refutes:
                yield self.decision.translate(Report(self.name, refuted=True, proof=str(proof)))
            return
        if not len(Clauses(formula.starts, formula.literals).falsified(sample.astype(np.int64))):
            yield self.decision.translate(Report(self.name, sample))
