"""Further solutions of a cost that is known to be the least, by one core-guided search that outlasts them.

It looks for a solution that costs less than one more. Ruling out those that are known only adds hard clauses,
so its cores stay valid, and most optima take one call of the library.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.maxsat.cores import PROOF, CoreGuided
from pmp_cli.maxsat.presolve import weighted_formula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.maxsat.solve import OPENING_WORK
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.opening import take_turn
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.result import Result
from pmp_cli.sat.encoding import excluding
from pmp_cli.stopping import checkpoint

PATIENCE = 4  # For each optimum it gets this many times the work of the first proof.


def proof_work(first: Result, monitor: Monitor) -> float:
    """What cores took to prove the first optimum, or 0 if something else did."""
    return monitor.efforts[CoreGuided.name].share if PROOF in (first.reason or "") else 0


class FurtherOptima(CoreGuided):
    """They differ in the `variables`. `work` is the `proof_work`. The library ends with the context."""

    def __init__(
        self, graph: FactorGraph, cost: int, variables: Int64s, work: float, context: Context
    ) -> None:
        assert isinstance(graph.objective, SoftClauses)
        formula = weighted_formula(graph, graph.objective, simplified=False)
        super().__init__(MaxSat(formula, graph.variables, context))
        self.run, self.best = Run(context), Incumbent(graph, graph.objective, cost=cost + 1)
        self._turn_work = OPENING_WORK + PATIENCE * work
        self.excluded = 0  # How many solutions.
        false, true = formula.choices.allowed.reshape(-1, 2).T
        self._is_free = (false & true)[variables]
        self._free = variables[self._is_free]  # To the library, a fixed variable could have either value.
        self._waiting: list[Int64s] = []
        self._steps = self.steps()

    def another(self, known: Sequence[Int64s], best: Incumbent, context: Context) -> None:
        """Take a turn. `known` has the values of the variables in each solution past those `excluded`."""
        checkpoint()
        self.excluded += len(known)
        self._waiting += known
        take_turn(Resumed(self._steps, self.run), self._turn_work, best, context)

    def steps(self) -> Steps:
        """The first step loads the formula, and asks nothing."""
        for report in super().steps():
            yield report
            while self._waiting:
                self.cdcl.add_clause(
                    excluding(self._free, self._waiting.pop()[self._is_free].astype(np.int32))
                )

    def ask(
        self, assumptions: Sequence[int], conflicts: float = math.inf
    ) -> Generator[Report | None, None, bool | None]:
        """A model that is an optimum ends a turn, so the question is put again without it."""
        while True:
            excluded = self.excluded
            answer = yield from super().ask(assumptions, conflicts)
            if not answer or self.excluded == excluded:
                return answer


class Resumed(Subsolver):
    """A turn of steps that another search has begun."""

    name = CoreGuided.name

    def __init__(self, lasting: Steps, own: Run) -> None:
        self.lasting, self.own = lasting, own

    def steps(self) -> Steps:
        before = self.own.work - self.run.work
        for report in self.lasting:
            self.run.work = self.own.work - before
            yield report
