"""The subsolvers that run HiGHS, under the stage `highs`: branch and cut, and searches of neighborhoods.

Neither starts until its share would have paid for building the program and for the library's presolve. The
library tells no count of its work, so that is estimated from its callbacks and the size of the program.
"""

from __future__ import annotations

import math
import sys
from abc import abstractmethod
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.linear.neighborhoods import ProgramNeighborhoods
from pmp_cli.linear.program import Program
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

STAGE, PROOF = "highs", "branch and cut on the linear program rules out a better cost"
MOST_NODES = 2**31 - 1


@tuning
class Tuning:
    """Chosen on generated linear models, and on the public models and MaxSAT files of docs/results."""

    start_work: float = 60e6  # Of the process, and of loading the library.
    # For each entry of the program: presolve, where it is all linear and where not; a callback at the root,
    # and one in the tree.
    presolve_work: tuple[float, float] = (1000, 20_000)
    root_work: float = 3000
    tree_work: float = 250
    root_calls: int = 60
    call_work: float = 50_000
    # The others weigh about 3 together.
    linear_weight: float = 10
    mixed_weight: float = 0.6
    neighborhood_weight: float = 4
    grace: float = 2e9  # Past this much work without a gain, its weight falls in proportion,
    least_factor: float = 1 / 8  # down to this.
    neighborhood_nodes: int = 100


TUNING = Tuning()


class Linearization(NamedTuple):
    """A problem's way to its program."""

    build: Callable[[], Program | None]  # It is called by each subsolver, so it should keep its result.
    work: float  # Of that call.
    share: float = 1  # A factor on the weights.


class OnHighs(Subsolver):
    name = STAGE
    gained_at = 0.0  # Its work when it last improved the cost or the bound.

    def __init__(self, linearization: Linearization) -> None:
        self.linearization, self.prior = linearization, linearization.share * TUNING.mixed_weight
        self.setup = linearization.work

    @property
    def weight(self) -> float:
        idle = self.run.work - self.gained_at
        return super().weight * max(TUNING.least_factor, min(1, TUNING.grace / max(1, idle)))

    def steps(self) -> Steps:
        from pmp_cli.cdcl.process import HostProcess

        program = self.linearization.build()
        if program is None or not (prior := self.prior_for(program)):
            return
        self.program, self.prior = program, self.linearization.share * prior
        self.setup = TUNING.start_work + TUNING.presolve_work[not program.is_tight] * program.entries
        yield None
        with closing(HostProcess("linear")) as self._process:
            arrays, shown = [array.tobytes() for array in program.arrays], (program.first, program.last)
            path = [str(folder) for folder in sys.path]
            self._call("open", path, ["highspy"], self.run.next_seed() % 2**30, arrays, shown)
            yield from self.searches()

    @abstractmethod
    def prior_for(self, program: Program) -> float: ...

    @abstractmethod
    def searches(self) -> Steps: ...

    @property
    def sign(self) -> int:
        """A total is the cost times this, and is to be made small."""
        return -1 if self.best.objective and self.best.objective.maximize else 1

    def search(
        self, nodes: int = MOST_NODES, fixed: Floats | None = None
    ) -> Generator[Report | None, None, bool]:
        """Search the program, or the part where `fixed` holds. Return whether the search was complete."""
        run, program, total = self.run, self.program, self.best.cost
        cutoff = math.inf if total is None else program.cutoff(self.sign * total)
        self._call("start", cutoff, nodes, b"" if fixed is None else fixed.tobytes())
        size = program.entries * (1 if fixed is None else np.isnan(fixed).mean())
        made, state = 0, "going"
        while state == "going":
            price = TUNING.call_work + size * (
                TUNING.root_work if made < TUNING.root_calls else TUNING.tree_work
            )
            offered = b""
            if fixed is None and self.best.cost != total and self.best.values is not None:
                offered, total = program.shifted(self.best.values).tobytes(), self.best.cost
            calls, bound, found, state = self._call("advance", math.ceil(run.allowance / price), offered)
            made += calls
            run.spend(max(1, calls) * price, STAGE)
            if (
                found is not None
                and (values := self._better(program.values(np.frombuffer(found)))) is not None
            ):
                self.gained_at = run.work
                total = None if self.best.objective is None else self.best.objective.cost(values)
                yield Report(STAGE, values=values)
            yield self._bounded(bound) if fixed is None else None
        return state == "done"

    def _better(self, values: Int64s) -> Int64s | None:
        """A solution of a relaxation, or one that holds only within tolerances, may fail the check."""
        best = self.best
        if any(best.graph.violations(values)):
            return None
        if best.objective is None or best.cost is None:
            return values
        return values if best.objective.better(best.objective.cost(values), best.cost) else None

    def _bounded(self, bound: float) -> Report | None:
        best = self.best
        if bound == math.inf and best.values is None:
            return Report(STAGE, refuted=True, proof="the linear program has no solution in integers")
        if best.objective is None or not math.isfinite(bound):
            return None
        floor = self.program.floor(bound)
        floor = floor if best.cost is None else min(floor, self.sign * best.cost)
        if best.bound is not None and floor <= self.sign * best.bound:
            return None
        self.gained_at = self.run.work
        return Report(STAGE, bound=self.sign * floor, proof=PROOF)

    def _call(self, method: str, *arguments: object) -> Any:
        def waiting() -> None:
            checkpoint()
            self.run.report(STAGE)

        return self._process.call(waiting, 0, method, *arguments)


class BranchAndCut(OnHighs):
    proves, copies = True, 1

    def prior_for(self, program: Program) -> float:
        return TUNING.linear_weight if program.is_tight else TUNING.mixed_weight

    def searches(self) -> Steps:
        yield from self.search()


class HighsLns(OnHighs):
    waits = True

    def prior_for(self, program: Program) -> float:
        return TUNING.neighborhood_weight if program.is_tight and self.best.objective else 0

    def searches(self) -> Steps:
        neighborhoods = ProgramNeighborhoods(self.program, self.run.next_seed())
        while True:
            assert self.best.values is not None
            began, gained_at = self.run.work, self.gained_at
            self.run.work += TUNING.presolve_work[0] * self.program.entries
            kind, fixed = neighborhoods.around(self.program.shifted(self.best.values))
            complete = yield from self.search(TUNING.neighborhood_nodes, fixed)
            kind.learn(complete, self.gained_at != gained_at, self.run.work - began)


def subsolvers(linearization: Linearization) -> list[Subsolver]:
    return [BranchAndCut(linearization), HighsLns(linearization)]
