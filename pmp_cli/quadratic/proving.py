"""A MaxSAT subsolver at work on a quadratic problem. The clauses are made once its share has paid them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

import numpy as np

from pmp_cli.maxsat.presolve import weighted_formula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.quadratic.clauses import QuadraticClauses, as_clauses

WORK_A_PAIR = 1000  # Of making its clauses.


class ThroughClauses(Subsolver):
    """It keeps an incumbent of the clauses, which trades solutions and bounds with the problem's."""

    proves, copies = True, 1

    def __init__(
        self, name: str, make: Callable[[MaxSat], Subsolver | None], pairs: int, prior: float
    ) -> None:
        self.name, self.make, self.prior, self.setup = name, make, prior, WORK_A_PAIR * pairs

    def steps(self) -> Steps:
        graph = as_clauses(self.best.graph)
        objective = graph.objective
        assert isinstance(objective, QuadraticClauses)
        self.own, self._shared = Incumbent(graph, objective), self.best.values
        problem = MaxSat(
            weighted_formula(graph, objective, simplified=False), graph.variables, self.run.context
        )
        inner = self.make(problem)
        if inner is None or not inner.prior:
            return
        inner.run, inner.best = self.run, self.own
        self._adopt()
        with closing(inner.steps()) as steps:
            while not self.own.settled:
                self.setup, inner.setup, self.least_turn = inner.setup, 0, inner.least_turn
                yield None
                if self.best.values is not self._shared:
                    self._adopt()
                values = self.own.values
                try:
                    self.own.accept(None if self.own.settled else next(steps))
                except StopIteration:
                    return
                if self.own.values is not values and self.own.values is not None:
                    yield Report(self.name, values=self.best.graph.domains.sets[0][self.own.values])
                if self.own.bound is not None:
                    bound = objective.stated_bound(self.own.bound)
                    yield Report(self.name, bound=bound, proof=self.own.proof)
        yield Report(self.name, final=True)

    def _adopt(self) -> None:
        self._shared = self.best.values
        assert self._shared is not None
        self.own.accept(Report(self.name, values=(self._shared > 0).astype(np.int64)))


def by_method(best: Incumbent, context: Context) -> None:
    """Run one of the paper's methods, which know only clauses."""
    from pmp_cli.maxsat.solve import solve

    graph = as_clauses(best.graph)
    objective = graph.objective
    assert isinstance(objective, QuadraticClauses)

    def changed(own: Incumbent, improved: bool) -> None:
        if improved and own.values is not None:
            best.accept(Report(own.stage or "", values=best.graph.domains.sets[0][own.values]))
        if own.bound is not None:
            bound = objective.stated_bound(own.bound)
            best.accept(Report(own.stage or "", bound=bound, proof=own.proof, final=own.optimal))

    solve(Incumbent(graph, objective, changed, best.target), context)
