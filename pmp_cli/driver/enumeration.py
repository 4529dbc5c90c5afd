"""Distinct solutions of one problem.

Independent runs give varied solutions, and work at any size. Once they repeat themselves, or from the start
if very many are wanted, backtracking lists the neighbors of a known solution. Where that gets stuck, complete
search goes on with every known solution ruled out. Either can show that there are no more.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.decision.enumerator import CdclEnumerator
from pmp_cli.decision.listing import Listing
from pmp_cli.decision.problem import Decision
from pmp_cli.driver.kinds import decide, improve, on_bounds
from pmp_cli.driver.lowering import backend_for
from pmp_cli.driver.solving import Driver
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.domains import MOST_LISTED
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import only_intervals
from pmp_cli.result import Block, Result, Status
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding

REPEATS = 30  # Give up after this many runs in a row, plus ten for each solution, find nothing new.
MOST_VARIED = 200  # For more solutions than these, independent runs would take too long.
QUICK_TABLE = 2_000_000  # Entries. A model that needs a larger one stays on bounds.
LISTING = "backtracking"
ONLY_THE_BEST = "only the best solution is given when optimizing"


class Solutions(Iterator[Result]):
    """Once it has ended, `exhausted` says whether it was shown that there are no more."""

    def __init__(self, blocks: Generator[Block, None, bool]) -> None:
        self.exhausted = False
        self._source = blocks
        self._results = (result for block in self.blocks() for result in block.results())

    def __next__(self) -> Result:
        return next(self._results)

    def blocks(self) -> Iterator[Block]:
        """The same results, without an object for each."""
        self.exhausted |= bool((yield from self._source))

    def close(self) -> None:
        self._results.close()
        self._source.close()


class Enumeration:
    def __init__(self, driver: Driver, new_monitor: Callable[[], Monitor]) -> None:
        self.driver, self.new_monitor = driver, new_monitor
        self.seen: dict[bytes, None] = {}  # The values of the variables that count, in the order found.
        self.enumerator: CdclEnumerator | None = None
        self.listing: Listing | None = None
        self.repeats = 0  # Independent runs since the last new solution.
        self.systematic = False  # Whether CDCL has taken over from those.
        self._wanted = 0  # How many more.
        self._listed: Int64s | tuple[()] = ()  # The further solutions of the last search.
        self._start: Int64s | None = None  # A solution at which the listing should begin.

    def blocks(self, count: int) -> Generator[Block, None, bool]:
        """Return whether there are no more."""
        driver = self.driver
        first = driver.solve(Context(driver.options, self.new_monitor()))
        graph, objective = driver.graph, driver.objective
        if count > 1 and graph is not None and objective is not None and not graph.is_graph:
            first, count = replace(first, warnings=(*first.warnings, ONLY_THE_BEST)), 1
        yield Block(first)
        if first.values is None or first.error or graph is None or count == 1:
            return first.status is Status.UNSATISFIABLE
        if objective is not None:
            driver.graph, driver.objective = graph.with_colors(max(1, first.colors or 0)), None
        others = Solutions(self.others(first, count - 1))
        with closing(others):
            for block in others.blocks():
                if objective is None or block.first.values is None:
                    yield block
                    continue
                for cost, rows in groupby([block.first.values, *block.others], objective.cost):
                    values, *rest = rows
                    costed = replace(block.first, cost=cost, bound=first.bound, optimal=cost == first.bound)
                    yield Block(replace(costed, values=values), rest)
        return others.exhausted

    def others(self, first: Result, count: int) -> Generator[Block, None, bool]:
        """Up to so many further solutions of the driver's graph, or an error. Return whether that is all."""
        assert first.values is not None
        self.is_new(first.values)
        self.systematic, self._wanted, self._start = first.stage == "cdcl", count, first.values
        with closing(self.context("#all")) as lasting:
            while self._wanted:
                context, self._listed = self.context(f"#{len(self.seen)}.{self.repeats}"), ()
                result = self.driver.solve(context, partial(self._find, lasting))
                if result.error is not None:
                    yield Block(result)
                if result.values is None:
                    return result.status is Status.UNSATISFIABLE
                if self.is_new(result.values):
                    self.seen.update(dict.fromkeys(self._keys(self._listed)))
                    self._wanted -= 1 + len(self._listed)
                    yield Block(result, self._listed)
        return False

    @cached_property
    def variables(self) -> Int64s:
        """Those on which solutions must differ."""
        graph = self.driver.graph
        assert graph is not None
        return np.arange(graph.variables) if graph.projection is None else graph.projection.astype(int)

    def context(self, stream: str) -> Context:
        return Context(self.driver.options, self.new_monitor(), stream, keep_all=True)

    @cached_property
    def _key_type(self) -> np.dtype[Any]:
        """The smallest that holds every value."""
        graph = self.driver.graph
        assert graph is not None
        largest = max((int(np.abs(spans).max(initial=0)) for spans in graph.domains.spans), default=0)
        return np.min_scalar_type(-largest - 1)

    def _keys(self, rows: Int64s | tuple[()]) -> list[bytes]:
        return (
            [row.tobytes() for row in np.asarray(rows)[:, self.variables].astype(self._key_type)]
            if len(rows)
            else []
        )

    def known(self, skipped: int = 0) -> list[Int64s]:
        """The values of the variables that count, in each solution after the first so many."""
        return [
            np.frombuffer(key, self._key_type).astype(np.int64) for key in islice(self.seen, skipped, None)
        ]

    def is_unseen(self, values: Int64s) -> bool:
        return self._keys(values[None])[0] not in self.seen

    def is_new(self, values: Int64s) -> bool:
        """The same, but it is remembered."""
        unseen = self.is_unseen(values)
        self.seen[self._keys(values[None])[0]] = None
        self.repeats = 0 if unseen else self.repeats + 1
        return unseen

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
        listable = self._listable
        if listable is None:
            self._find_on_bounds(best, context)
            return
        problem = self.driver.lowered(listable, context)
        hopeless = self.repeats >= REPEATS + 10 * len(self.seen)
        varied = not (self.repeats or self.systematic or self.listing or self._wanted > MOST_VARIED)
        encoding = None if varied or not context.method.simplifies else self._encoding
        if encoding and context.options.allows(LISTING) and self._list(best, problem, encoding):
            return
        if (
            encoding
            and context.options.allows("cdcl")
            and (self.systematic or hopeless or encoding.cdcl_weight >= 1)
        ):
            self.systematic = True
            self.enumerator = self.enumerator or CdclEnumerator(problem, self.variables, encoding, lasting)
            self.enumerator.another(self.known(self.enumerator.excluded), best, context)
        elif not hopeless:
            decide(best, problem, context, self.driver.stated)
            self._start = best.values

    @cached_property
    def _encoding(self) -> Encoding | None:
        assert self._listable is not None
        problem = self.driver.lowered(self._listable, context := self.context(""))
        return Decision(
            problem, backend_for(problem), context, lambda found: found, self.driver.stated
        ).encoding

    def _list(self, best: Incumbent, problem: Problem, encoding: Encoding) -> bool:
        """Return whether that has given new solutions, or shown that there are none."""
        listing = self.listing = self.listing or Listing(
            problem, encoding, best.graph.variables, self.variables
        )
        if self._start is not None:
            listing.restart_at(self._start)
            self._start = None
        while len(rows := listing.block(self._wanted)):
            rows = rows[[key not in self.seen for key in self._keys(rows)]]
            if len(rows):
                best.accept_all(LISTING, rows)
                self._listed = rows[1:]
                return True
            checkpoint()
        if listing.exhausted:
            best.accept(Report(LISTING, refuted=True, proof="every solution has been listed"))
        return listing.exhausted

    def _find_on_bounds(self, best: Incumbent, context: Context) -> None:
        from pmp_cli.model.constraints.table import Table
        from pmp_cli.model.factors import Relation

        others = Table(self.variables.tolist(), Relation(np.array(self.known()), supports=False))
        if report := improve(
            best, replace(best.graph, constraints=[*best.graph.constraints, others]), context
        ):
            best.accept(report)
