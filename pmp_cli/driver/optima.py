"""Distinct solutions of the best cost, once that is proved.

Colorings and XCSP solutions are enumerated under the constraint that they cost no more. For MaxSAT such a
constraint is far harder than the optimization itself, so the optimization goes on with the known optima ruled
out: from its cores if those proved the cost, and else anew.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.driver.enumeration import Enumeration, Solutions
from pmp_cli.driver.inputs import with_clauses
from pmp_cli.errors import Refuted
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.report import Report
from pmp_cli.result import Block, Result, Status
from pmp_cli.stopping import Stopped, checkpoint

if TYPE_CHECKING:
    from pmp_cli.maxsat.optima import FurtherOptima

UNPROVED = "the cost is not proved optimal, so only the best solution found is given"


class Optima(Enumeration):
    _search: Incumbent  # The last of `_reach`. A result may show its cost on another scale.
    _cores: FurtherOptima | None = None

    def blocks(self, count: int) -> Generator[Block, None, bool]:
        with closing(self.results(count)) as results:
            while True:
                try:
                    yield Block(next(results))
                except StopIteration as end:
                    return bool(end.value)

    def results(self, count: int) -> Generator[Result, None, bool]:
        """Each is held back until it is known whether another follows. Return whether there are no more."""
        last = self.driver.solve(Context(self.driver.options, monitor := self.new_monitor()))
        if not last.optimal:
            yield replace(last, warnings=last.warnings + (UNPROVED,) * last.solved)
            return last.status is Status.UNSATISFIABLE
        proof = {name: getattr(last, name) for name in ("cost", "bound", "optimal", "reason")}
        with closing(self._equals(last, monitor)) as equals:
            for _ in range(count):
                try:
                    following = next(equals)
                except (StopIteration, Stopped) as end:
                    exhausted = isinstance(end, StopIteration) and end.value
                    yield replace(last, more_optima=False if exhausted else None)
                    return bool(exhausted)
                if following.error is not None:
                    yield replace(last, more_optima=None)
                    yield following
                    return False
                yield replace(last, more_optima=True)
                last = replace(following, **proof)
        return False

    def _equals(self, first: Result, monitor: Monitor) -> Generator[Result, None, bool]:
        driver = self.driver
        graph, objective = driver.graph, driver.objective
        assert graph is not None and objective is not None and first.values is not None
        cost, driver.improved = objective.cost(first.values), None
        if isinstance(objective, SoftClauses):
            from pmp_cli.maxsat.optima import FurtherOptima, proof_work

            with closing(self.context("#all")) as lasting:
                if work := proof_work(first, monitor):
                    self._cores = FurtherOptima(graph, cost, self.variables, work, lasting)
                return (yield from self._reoptimized(graph, first.values, cost))
        if isinstance(objective, Aggregate):
            driver.graph = replace(graph, constraints=[*graph.constraints, objective.as_good_as(cost)])
        else:
            driver.graph = graph.with_colors(max(1, cost))
        driver.objective = None
        with closing(Solutions(self.others(first, driver.options.optima or 0))) as others:
            yield from others
        return others.exhausted

    def _reoptimized(self, graph: FactorGraph, values: Int64s, cost: int) -> Generator[Result, None, bool]:
        """Optima that are one flip from a known one come first, since they take no search."""
        driver, around = self.driver, deque[Iterator[Int64s]]()
        while True:
            self.is_new(values)
            around.append(_flips(graph, values, cost))
            while around and (near := next(filter(self.is_unseen, around[0]), None)) is None:
                around.popleft()
            known = () if around else self.known()
            blocks = [(1 - 2 * counted) * (self.variables + 1) for counted in known]
            driver.graph = with_clauses(graph, np.array(blocks).reshape(len(blocks), len(self.variables)))
            result = driver.solve(self.context(f"#{len(self.seen)}"), partial(self._reach, cost, near))
            if result.values is None or self._search.cost != cost:
                if result.error is not None:
                    yield Result(Status.ERROR, result.file, error=result.error)
                return result.status is Status.UNSATISFIABLE or (self._search.bound or 0) > cost
            values = result.values
            yield result

    def _reach(self, cost: int, near: Int64s | None, best: Incumbent, context: Context) -> None:
        """Optimize until the cost is reached again, or the bound passes it."""

        def changed(now: Incumbent, improved: bool) -> None:
            if (now.bound or 0) > cost:
                now.changed = None
                raise Refuted("the other solutions cost more")

        self._search, best.changed = best, changed
        best.accept(Report("flip", values=near, bound=cost))
        if not best.settled and self._cores:
            self._cores.another(self.known(self._cores.excluded), best, context)
        if not best.settled:
            self.driver.run_method(best, context)


def _flips(graph: FactorGraph, values: Int64s, cost: int) -> Iterator[Int64s]:
    """The solutions of this cost that differ from `values` in one variable."""
    soft, hard = graph.objective, graph.constraints[0]
    assert isinstance(soft, SoftClauses) and isinstance(hard, Clauses)
    even = (_rises(soft.clauses, soft.weights, values) == 0) & (
        _rises(hard, np.ones(hard.count), values) == 0
    )
    for variable in np.flatnonzero(even):
        checkpoint()
        flipped = values.copy()
        flipped[variable] ^= 1
        if not any(graph.violations(flipped)) and soft.cost(flipped) == cost:
            yield flipped


def _rises(clauses: Clauses, weights: Int64s | Floats, values: Int64s) -> Floats:
    """[variable]: about how much its flip adds to the weight of the false clauses."""
    variables, owners = (
        np.abs(clauses.literals) - 1,
        np.repeat(np.arange(clauses.count), np.diff(clauses.starts)),
    )
    true = (values[variables] == 1) == (clauses.literals > 0)
    supports = np.bincount(owners, true, clauses.count)[owners]
    change = (true & (supports == 1)).astype(float) - (supports == 0)
    return np.asarray(np.bincount(variables, change * weights[owners], len(values)), float)
