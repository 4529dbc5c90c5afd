"""What can be known about all the solutions of a problem, for counts, marginals and samples.

1. A narrow junction tree, or a short search by components, gives everything exactly.
2. Otherwise one solution is sought. A refutation is exact too.
3. BP's fixed point is an estimate, if it converges and short loops are few.
4. A longer search by components is tried on a small problem. Where there is no estimate, it is tried on any,
   after an attempt to list the solutions.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.counting.exact import Compiled, Exact, Listed
from pmp_cli.counting.loops import has_short_loops
from pmp_cli.driver.enumeration import Enumeration, Solutions
from pmp_cli.driver.inputs import Source, graph_of
from pmp_cli.driver.kinds import on_bounds
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.driver.solving import Driver
from pmp_cli.errors import InputError, NoEstimate, Refuted, UnsupportedError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Problem
from pmp_cli.options import Options
from pmp_cli.passing.inference import Estimate, fixed_point
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.engines import Backend
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.run import Run
from pmp_cli.result import Result, Status
from pmp_cli.stopping import Stopped, checkpoint, stop_when
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Work is in units of about a nanosecond."""

    short_work: float = 1e8
    long_work: float = 8e9
    sampling_work: float = 2e9
    small: int = 150  # Open variables. Past this, a problem that looks random is never counted exactly.
    timeout_share: float = 0.7  # For the longer search, if there is something to fall back on.
    most_literals: float = 5e6  # Of clauses, for any exact search.
    listed: int = 100_000  # Solutions at most,
    listed_values: int = 20_000_000  # with these values in all,
    listing_seconds: float = 1  # in this time,
    listing_searches: float = 10  # and that of this many searches for one.


TUNING = Tuning()
SWEEPS = 1000
TOO_WIDE, UNSETTLED = "the domains are too large for BP", "BP did not converge"
PROJECTED = "BP cannot estimate a projection"


def constraints_of(source: Source, options: Options) -> FactorGraph:
    """The problem without its objective. A graph keeps `Colors`, by which it is known."""
    graph = graph_of(source, options.colors, options.coloring, options.problem)
    if graph.is_graph and graph.colors is None:
        raise InputError("a graph needs a number of colors here", graph.file)
    return graph if graph.is_graph else replace(graph, objective=None)


class Inference:
    """Its methods raise `Refuted` if there is no solution, and `Stopped` as the rules in force say."""

    def __init__(
        self,
        graph: FactorGraph,
        options: Options,
        new_monitor: Callable[[], Monitor],
        only_count: bool = False,
    ) -> None:
        self.graph, self.new_monitor, self._only_count = graph, new_monitor, only_count
        self._deadline = time.monotonic() + (options.timeout or math.inf)
        self.options = Options(seed=options.seed, jobs=options.jobs, timeout=options.timeout, device="cpu")
        self.run, self._sweeps = Run(Context(options, new_monitor())), options.iterations or SWEEPS
        self.driver = Driver(graph, self.options)

    def exact(self, insist: bool = False, patient: bool = True) -> Exact | None:
        """None if something less must do. To `insist` is to go on for as long as time and memory last.

        One who is `patient` has nothing but an estimate to fall back on.
        """
        if found := self._compile(TUNING.short_work):
            return found
        if self.solution.solved and (insist or self.doubt) and (listed := self._listed()):
            return listed
        if insist or (patient and self.doubt and self.options.timeout):
            return self._compile(math.inf)
        if self.doubt or self._is_small:
            with suppress(Stopped), stop_when(TUNING.timeout_share * (self._deadline - time.monotonic())):
                return self._compile(TUNING.long_work if patient else TUNING.sampling_work)
        return None

    def estimate(self, insist: bool = False) -> Estimate:
        """Raises `NoEstimate` if it would be worthless, or for one who will `insist`, if there is none."""
        if not insist and self.doubt is not None:
            raise NoEstimate(f"exact inference costs too much, and {self.doubt}", self.graph.file)
        if self.graph.projection is not None:
            raise NoEstimate(PROJECTED, self.graph.file)
        if self.problem is None or not self._fixed_point.converged:
            raise NoEstimate(TOO_WIDE if self.problem is None else UNSETTLED, self.graph.file)
        return self._fixed_point

    @property
    def known_satisfiable(self) -> bool | None:
        return True if "solution" in vars(self) and self.solution.solved else None

    @cached_property
    def doubt(self) -> str | None:
        """What speaks against an estimate."""
        if not self.solution.solved:
            return "no solution is known"
        if self.graph.projection is not None:
            return PROJECTED
        if self.problem is None:
            return TOO_WIDE
        if has_short_loops(self.problem):
            return "short loops make BP's estimate worthless"
        return None if self._fixed_point.converged else UNSETTLED

    @cached_property
    def solution(self) -> Result:
        result = self.driver.solve(Context(self.options, self.new_monitor()))
        if result.status is Status.UNSATISFIABLE:
            raise Refuted(result.reason)
        if not result.solved:
            checkpoint()
        return result

    @cached_property
    def problem(self) -> Problem | None:
        """Lowered with all of its solutions. None if that passes a limit."""
        graph = self.graph
        with suppress(UnsupportedError):
            if on_bounds(graph, Context(self.options)):
                from pmp_cli.csp.intervals.solve import tightened

                graph = tightened(graph, self.options) or graph
            return lower(graph)
        return None

    @cached_property
    def backend(self) -> Backend:
        assert self.problem is not None
        return backend_for(self.problem)

    @cached_property
    def _fixed_point(self) -> Estimate:
        return fixed_point(self.backend, self.run, False, self._sweeps)

    @cached_property
    def _compiled(self) -> Compiled | None:
        encoding = None if self.problem is None else self.backend.encoding(keep_all=True)
        if self.problem is None or encoding is None or encoding.literals > TUNING.most_literals:
            return None
        shown = None if self.graph.projection is None else self.graph.projection.astype(np.int64)
        return Compiled(self.problem, encoding, shown, self._only_count)

    @property
    def _is_small(self) -> bool:
        return self._compiled is not None and self._compiled.open_variables <= TUNING.small

    def _compile(self, work: float) -> Compiled | None:
        compiled = self._compiled
        return (
            compiled
            if compiled and compiled.build(self.run, math.inf if compiled.is_narrow else work)
            else None
        )

    def _listed(self) -> Listed | None:
        first, enumeration = self.solution, Enumeration(self.driver, self.new_monitor)
        assert first.values is not None
        rows: list[Int64s] = [first.values]
        most = min(TUNING.listed, TUNING.listed_values // max(1, self.graph.variables))
        seconds = TUNING.listing_seconds + TUNING.listing_searches * first.seconds
        with (
            suppress(Stopped),
            stop_when(min(seconds, (self._deadline - time.monotonic()) / 3)),
            closing(Solutions(enumeration.others(first, most))) as others,
        ):
            for block in others.blocks():
                rows += [] if block.first.values is None else [block.first.values, *block.others]
        return Listed(np.array(rows)) if others.exhausted else None
