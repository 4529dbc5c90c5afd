"""Depth-first search on bounds, and its strategies."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Bools, Int64s
from pmp_cli.csp.intervals.layout import IntervalLayout
from pmp_cli.kernels.intervals.core import IntervalKernel
from pmp_cli.model.intervals import LARGEST

STEP_WORK = 2  # For each of the steps that the kernel counts.


class Ending(IntEnum):
    FOUND = 0
    EXHAUSTED = 1
    GAVE_UP = 2  # Its conflicts are spent.
    PAUSED = 3  # Its work is spent, and it can go on.


# The phase of each `Role`. Phase 1 goes by earliest start, and the others by dom/wdeg.
TIMES_FIRST, ORDERS_FIRST, BY_CONFLICTS = (0, 2, 1, 2), (0, 0, 1, 2), (0, 0, 0, 0)


class Strategy(NamedTuple):
    phases: tuple[int, int, int, int] = TIMES_FIRST
    guided: bool = False  # It tries the values of a solution first.
    saves: bool = False  # It takes the values at its last conflict for that solution.
    probes: bool = False  # Failing that, it tries each value for its effect on the objective,
    shuffles: float = 0  # or takes any, with this chance. Otherwise it takes the least.
    aims: bool = False  # It bisects the objective before it turns to the times.
    noise: float = 0  # In the choice of a variable.
    dominance: bool = False  # It tries only schedules in which no task could start earlier. Not complete.
    thorough: bool = False  # It also checks the energy on each resource, and finds edges.


class IntervalSearch:
    """Once `run` has propagated the root and given up, each search is one `start` and some more `run`s."""

    def __init__(self, layout: IntervalLayout, seed: int) -> None:
        self.layout, self.kernel = layout, IntervalKernel(layout, seed)

    def start(
        self,
        strategy: Strategy,
        conflicts: float,
        ceiling: int = LARGEST,
        guide: Int64s | None = None,
        held: Bools | None = None,
        ordered: Bools | None = None,
    ) -> None:
        """With -1 conflicts it only propagates."""
        self.kernel.assume(ceiling, guide, held, ordered)
        phases = np.array(strategy.phases, np.uint8).take(self.layout.roles)
        self.kernel.plan(phases, strategy, int(min(conflicts, LARGEST)))

    @property
    def work(self) -> int:
        return STEP_WORK * self.kernel.work

    def run(self, work: int) -> Ending:
        return Ending(self.kernel.run(1 + work // STEP_WORK))

    def solution(self) -> Int64s:
        return self.kernel.bounds()[::2].copy()

    def total(self, solution: Int64s) -> int:
        view = self.layout.objective
        return int(solution[view >> 1]) * (1 - 2 * (view & 1))
