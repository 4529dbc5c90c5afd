"""Distinct solutions of one problem.

Independent runs give varied solutions, and work at any size. Once they repeat themselves, complete search
takes over with every known solution ruled out, and so can show that there are no more.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.decision.problem import Decision
from pmp_cli.driver.kinds import decide, improve, on_bounds
from pmp_cli.driver.lowering import backend_for
from pmp_cli.driver.solving import Driver
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.domains import MOST_LISTED
from pmp_cli.model.graph import FactorGraph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.selection import only_intervals
from pmp_cli.result import Result, Status

if TYPE_CHECKING:
    from pmp_cli.decision.enumerator import CdclEnumerator

REPEATS = 30  # Give up after this many runs in a row, plus ten for each solution, find nothing new.
QUICK_TABLE = 2_000_000  # Entries. A model that needs a larger one stays on bounds.
ONLY_THE_BEST = "only the best solution is given when optimizing"


class Solutions(Iterator[Result]):
    """Once it has ended, `exhausted` says whether it was shown that there are no more."""

    def __init__(self, results: Generator[Result, None, bool]) -> None:
        self.exhausted = False
        self._results = results

    def __next__(self) -> Result:
        try:
            return next(self._results)
        except StopIteration as end:
            self.exhausted |= bool(end.value)
            raise

    def close(self) -> None:
        self._results.close()


class Enumeration:
    def __init__(self, driver: Driver, new_monitor: Callable[[], Monitor]) -> None:
        self.driver, self.new_monitor = driver, new_monitor
        self.seen: dict[bytes, Int64s] = {}  # The values of the variables that count.
        self.enumerator: CdclEnumerator | None = None
        self.repeats = 0  # Independent runs since the last new solution.
        self.systematic = False

    def results(self, count: int) -> Generator[Result, None, bool]:
        """Return whether there are no more."""
        driver = self.driver
        first = driver.solve(Context(driver.options, self.new_monitor()))
        graph, objective = driver.graph, driver.objective
        if count > 1 and graph is not None and objective is not None and not graph.is_graph:
            first, count = replace(first, warnings=(*first.warnings, ONLY_THE_BEST)), 1
        yield first
        if first.values is None or first.error or graph is None or count == 1:
            return first.status is Status.UNSATISFIABLE
        if objective is not None:
            driver.graph, driver.objective = graph.with_colors(max(1, first.cost or 0)), None
        with closing(self.others(first)) as others:
            for _ in range(count - 1):
                try:
                    result = next(others)
                except StopIteration as end:
                    return bool(end.value)
                if objective is not None and result.values is not None:
                    cost = objective.cost(result.values)
                    result = replace(result, cost=cost, bound=first.bound, optimal=cost == first.bound)
                yield result
        return False

    def others(self, first: Result) -> Generator[Result, None, bool]:
        """The further solutions of the driver's graph, and any error. Return whether there are no more."""
        assert first.values is not None
        self.is_new(first.values)
        self.systematic = first.stage == "cdcl"
        with closing(self.context("#all")) as lasting:
            while True:
                context = self.context(f"#{len(self.seen)}.{self.repeats}")
                result = self.driver.solve(context, partial(self._find, lasting))
                if result.error is not None:
                    yield result
                if result.values is None:
                    return result.status is Status.UNSATISFIABLE
                if self.is_new(result.values):
                    yield result

    @cached_property
    def variables(self) -> Int64s:
        """Those on which solutions must differ."""
        graph = self.driver.graph
        assert graph is not None
        return np.arange(graph.variables) if graph.projection is None else graph.projection.astype(int)

    def context(self, stream: str) -> Context:
        return Context(self.driver.options, self.new_monitor(), stream, keep_all=True)

    def is_unseen(self, values: Int64s) -> bool:
        return values[self.variables].tobytes() not in self.seen

    def is_new(self, values: Int64s) -> bool:
        """The same, but it is remembered."""
        counted = values[self.variables]
        known = counted.tobytes() in self.seen
        self.seen.setdefault(counted.tobytes(), counted)
        self.repeats = self.repeats + 1 if known else 0
        if self.enumerator is not None and not known:
            self.enumerator.unexcluded.append(counted)
        return not known

    @cached_property
    def _listable(self) -> FactorGraph | None:
        """The graph to lower once for all the searches. None if to list its values would cost too much."""
        graph, context = self.driver.graph, self.context("")
        assert graph is not None
        if not on_bounds(graph, context):
            return graph
        from pmp_cli.csp.intervals.solve import tightened
        from pmp_cli.csp.presolve.narrowing import wide_values

        if (narrowed := tightened(graph, context.options)) is None:
            return graph
        if only_intervals(context.options) or wide_values(narrowed) > MOST_LISTED:
            return None
        with suppress(UnsupportedError), limits.TABLE_SIZE.at_most(QUICK_TABLE):
            self.driver.lowered(narrowed, context)
            return narrowed
        return None

    def _find(self, lasting: Context, best: Incumbent, context: Context) -> None:
        from pmp_cli.decision.enumerator import CdclEnumerator

        if (listable := self._listable) is None:
            self._find_on_bounds(best, context)
            return
        problem, stated = self.driver.lowered(listable, context), self.driver.stated
        hopeless = self.repeats >= REPEATS + 10 * len(self.seen)
        wanted = (
            context.method.simplifies and context.options.allows("cdcl") and (self.repeats or self.systematic)
        )
        if (
            self.enumerator is None
            and wanted
            and (
                encoding := Decision(
                    problem, backend_for(problem), lasting, lambda found: found, stated
                ).encoding
            )
        ):
            self.enumerator = CdclEnumerator(
                problem, self.variables, encoding, lasting, [*self.seen.values()]
            )
        if self.enumerator and (self.systematic or hopeless or self.enumerator.encoding.cdcl_weight >= 1):
            self.systematic = True
            self.enumerator.another(best, context)
        elif not hopeless:
            decide(best, problem, context, stated)

    def _find_on_bounds(self, best: Incumbent, context: Context) -> None:
        from pmp_cli.model.constraints.table import Table
        from pmp_cli.model.factors import Relation

        others = Table(self.variables.tolist(), Relation(np.array([*self.seen.values()]), supports=False))
        if report := improve(
            best, replace(best.graph, constraints=[*best.graph.constraints, others]), context
        ):
            best.accept(report)
