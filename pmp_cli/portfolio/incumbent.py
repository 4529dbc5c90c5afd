"""The best that is known of a factor graph. Every solution and cost is checked here."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import Objective
from pmp_cli.portfolio.report import Report


@dataclass(repr=False, eq=False)
class Incumbent:
    """Without an `objective`, any solution settles the matter."""

    graph: FactorGraph
    objective: Objective | None = None
    # Called when the cost or the bound has moved, and told whether the cost has.
    changed: Callable[[Incumbent, bool], None] | None = None
    target: float | None = None  # A cost that is good enough.
    values: Int64s | None = None
    sample: Int32s | None = None  # The same solution as its subsolver had it.
    cost: int | None = None
    stage: str | None = None  # What found it.
    bound: int | None = None
    proof: str | None = None  # Of the bound.
    refutation: Report | None = None  # If there is no solution at all.
    final: bool = False  # As in `Report`.
    check_seconds: float = 0

    @property
    def optimal(self) -> bool:
        return self.cost is not None and self.cost == self.bound

    @property
    def settled(self) -> bool:
        solved = self.objective is None and self.values is not None
        return solved or self.optimal or self.refutation is not None or self.final or self.on_target

    @property
    def on_target(self) -> bool:
        if self.target is None or self.objective is None or self.cost is None:
            return False
        return self.objective.reaches(self.cost, self.target)

    @property
    def reported(self) -> tuple[float | None, float | None]:
        """The cost and the bound as answers show them."""
        shown = int if self.objective is None else self.objective.reported
        cost, bound = (None if number is None else shown(number) for number in (self.cost, self.bound))
        return cost, bound

    def accept(self, report: Report | None) -> None:
        """Check a report, and keep whatever is better in it."""
        if report is None:
            return
        cost = None
        if report.values is not None:
            began = time.perf_counter()
            if fault := next(self.graph.violations(report.values), None):
                raise AssertionError(f"{report.stage} gave a false solution: {fault}")
            cost = None if self.objective is None else self.objective.cost(report.values)
            report = report._replace(values=report.values.copy())
            self.check_seconds += time.perf_counter() - began
        self._keep(report, cost)

    def accept_all(self, stage: str, rows: Int64s) -> None:
        """Check a row of values for each of many solutions, and keep the first."""
        began, graph = time.perf_counter(), self.graph
        if not graph.domains.contain(rows).all() or not all(
            constraint.holds_in_all(rows, graph.notation) for constraint in graph.constraints
        ):
            raise AssertionError(f"{stage} gave a false solution")
        self.check_seconds += time.perf_counter() - began
        self._keep(
            Report(stage, values=rows[0]), None if self.objective is None else self.objective.cost(rows[0])
        )

    def snapshot(self) -> Incumbent:
        """A copy for a turn in another thread, so that what the turn sees does not depend on timing."""
        return replace(self, changed=None, check_seconds=0)

    def merge(self, other: Incumbent) -> None:
        """Keep whatever is better in a snapshot."""
        self.check_seconds += other.check_seconds
        if other.refutation and self.values is not None:
            raise AssertionError(f"{other.refutation.stage} refuted what {self.stage} has solved")
        found = Report(
            other.stage or "", other.sample, other.values, other.bound, proof=other.proof, final=other.final
        )
        self._keep(other.refutation or found, other.cost)

    def _beats(self, cost: int | None, other: int | None) -> bool:
        if self.objective is None or cost is None or other is None:
            return False
        return self.objective.better(cost, other)

    def _keep(self, report: Report, cost: int | None) -> None:
        self.final |= report.final
        improved = report.values is not None and (self.values is None or self._beats(cost, self.cost))
        if improved:
            if self.refutation or self._beats(cost, self.bound):
                raise AssertionError(f"{report.stage} found a solution that was ruled out: {self.proof}")
            self.values, self.sample, self.cost, self.stage = report.values, report.sample, cost, report.stage
        if report.refuted and self.values is None:
            self.refutation = self.refutation or report
        bound = self.cost if report.refuted else report.bound
        if self._beats(self.cost, bound):
            raise AssertionError(f"a cost of {self.cost} passes the bound {bound}: {report.proof}")
        tightened = bound is not None and (self.bound is None or self._beats(self.bound, bound))
        if tightened:
            self.bound, self.proof = bound, report.proof
        if self.changed and self.objective and (improved or tightened):
            self.changed(self, improved)
