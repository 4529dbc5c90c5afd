"""A factor graph as the subsolvers of the interval engine see it: a total to be made small."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.csp.intervals.layout import IntervalLayout
from pmp_cli.csp.intervals.presolve.builder import NO_VALUE, TooLarge
from pmp_cli.csp.intervals.presolve.flattening import flatten
from pmp_cli.csp.intervals.search import BY_CONFLICTS, Ending, IntervalSearch, Strategy
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.intervals import LARGEST, IntervalModel
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver

START_WORK = 60_000  # What Python takes to start a search.


@dataclass(eq=False)
class Flattened:
    graph: FactorGraph
    objective: Aggregate | None
    room: float = math.inf  # The most views that its model is worth.
    weight: float = 1
    setup: float = 0  # The work to wait before it is flattened.
    alone: bool = True  # Whether no other engine searches beside this one.

    @property
    def sign(self) -> int:
        return -1 if self.objective and self.objective.maximize else 1

    @cached_property
    def model(self) -> IntervalModel:
        return flatten(self.graph, self.objective, self.room)

    @cached_property
    def flattens(self) -> bool:
        """Whether it has a model. Only one without a limit on its room says why not."""
        with suppress(TooLarge, *([] if self.room == math.inf else [UnsupportedError])):
            return bool(self.model)
        return False

    @cached_property
    def layout(self) -> IntervalLayout:
        return IntervalLayout(self.model)


class OnIntervals(Subsolver):
    def __init__(self, problem: Flattened) -> None:
        self.problem, self.prior, self.setup = problem, self.prior * problem.weight, problem.setup

    def steps(self) -> Steps:
        if self.problem.flattens:
            yield from self.searches()

    @abstractmethod
    def searches(self) -> Steps: ...

    @property
    def total(self) -> int:
        return LARGEST if self.best.cost is None else self.problem.sign * self.best.cost

    @property
    def floor(self) -> int:
        return -LARGEST if self.best.bound is None else self.problem.sign * self.best.bound

    def found(self, solution: Int64s) -> Report:
        return Report(self.name, values=solution[1 : self.problem.model.originals + 1])

    def bounded(self, floor: int, proof: str) -> Report:
        """Report that no total lies below this one."""
        if floor >= self.total:
            return Report(self.name, refuted=True, proof=proof)
        return Report(
            self.name, bound=self.problem.sign * floor if self.problem.objective else None, proof=proof
        )


class IntervalSearching(OnIntervals):
    search: IntervalSearch

    def open(self) -> Generator[None, None, None]:
        self.search = IntervalSearch(self.problem.layout, self.run.next_seed())
        if (yield from self.outcome()) == Ending.EXHAUSTED:
            raise Refuted(NO_VALUE)

    def outcome(self) -> Generator[None, None, Ending]:
        """Run the search that was started."""
        run, search = self.run, self.search
        run.work += START_WORK
        while True:
            before = search.work
            outcome = search.run(run.allowance)
            run.spend(search.work - before, self.name)
            if outcome != Ending.PAUSED:
                return outcome
            yield None

    def adopted(self) -> Generator[None, None, Int64s]:
        """The incumbent, with the values of the auxiliary variables."""
        values = self.best.values
        assert values is not None
        guide, held = (
            np.zeros(len(self.problem.model.low), np.int64),
            np.zeros(len(self.problem.model.low), bool),
        )
        guide[1 : len(values) + 1], held[1 : len(values) + 1] = values, True
        self.search.start(Strategy(BY_CONFLICTS), math.inf, guide=guide, held=held)
        if (yield from self.outcome()) != Ending.FOUND:
            raise AssertionError("the interval model rules out a solution")
        return self.search.solution()
