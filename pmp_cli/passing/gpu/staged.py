"""Perturbed BP and SP on a GPU, stage by stage: on clauses, and on not-equal constraints."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Floats, Int32s
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.passing.gpu import card
from pmp_cli.passing.gpu.stages import Stages
from pmp_cli.passing.gpu.sweeps import GpuEngine
from pmp_cli.portfolio.engines import Messages
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """The price of a sweep, estimated for an H100."""

    edge_work: float = 0.05  # For reaching an edge's message,
    arithmetic_share: float = 1 / 200  # and this part of what a core would take.
    row_work: float = 300  # A stage lasts at least this for each edge of its busiest thread.


TUNING = Tuning()


def stage_work(stages: Stages) -> float:
    """Of a sweep, without its launches and its arithmetic."""
    rows = int(stages.degrees[stages.order[stages.bounds[:-1]]].sum())
    return TUNING.row_work * rows + TUNING.edge_work * len(stages.lists)


class StagedEngine(GpuEngine):
    def __init__(self, problem: Formula | Coloring, stages: Stages, messages: Messages, file: str) -> None:
        modes = {"SURVEY": messages.survey, "SQUARED": messages.squared, "REINFORCED": messages.reinforced}
        super().__init__(problem, stages.degrees > 0, ["stages", file], modes)
        self.stages, count = stages, len(stages.order)
        places, tiles = card.zeros(3 * count, np.int32), card.upload(stages.tiles)
        constraints = card.zeros(int(stages.tiles[-1]), np.int32)
        lists = card.upload(stages.order), card.upload(stages.offsets), card.upload(stages.lists)
        lay_out = self.kernels.launch("lay_out", count, *lists, tiles, places, constraints, count)
        self.run([lay_out])
        # The first arguments of the kernels.
        self.layout = self.state, places, tiles, constraints, self.drawn

    def plan_sweep(self, core_cost: float, *messages: card.DeviceArray) -> None:
        """`core_cost` is that of the same sweep on the CPU."""
        stages = self.stages
        self.sweep = [
            self.kernels.launch("update_stage", last - first, *self.layout, *messages, first, last)
            for first, last in pairwise(stages.bounds.tolist())
        ]
        self.cost = self.launch_work + stage_work(stages) + TUNING.arithmetic_share * core_cost


class GpuClauses(StagedEngine):
    """A `ClauseAnnealer`."""

    def __init__(self, formula: Formula, stages: Stages, messages: Messages, core_cost: float) -> None:
        super().__init__(formula, stages, messages, "clauses")
        self._clauses = formula.constraints
        self.surprises = card.zeros(int(stages.tiles[-1]), np.float32)
        self.totals = card.zeros(self._clauses, np.uint64)
        self._slacks = card.zeros(self._clauses, np.float32)
        self.plan_sweep(core_cost, self.surprises, self.totals)

    def randomize(self) -> None:
        self._set_messages(imprint=False)

    def imprint(self, sample: Int32s) -> None:
        card.overwrite(self.drawn, sample.astype(np.uint8))
        self._set_messages(imprint=True)

    def soften(self, strengths: Floats) -> None:
        wanted, clauses = card.upload(np.log(1 / strengths).astype(np.float32)), self._clauses
        self.run([self.kernels.launch("soften", clauses, wanted, self._slacks, self.totals, clauses)])

    def _set_messages(self, imprint: bool) -> None:
        count, messages = len(self.stages.order), (self.surprises, self.totals)
        self.run([self.kernels.launch("set_messages", count, *self.layout, *messages, count, imprint)])


class GpuColors(StagedEngine):
    def __init__(self, coloring: Coloring, stages: Stages, messages: Messages, core_cost: float) -> None:
        super().__init__(coloring, stages, messages, "colors")
        colors, edges = coloring.colors, coloring.constraints
        lists = np.zeros(len(coloring.choices), np.uint32)
        for color in range(colors):
            lists |= coloring.choices.allowed[color::colors].astype(np.uint32) << color
        self.slots = card.zeros(edges * -(-colors // 4) * 4, np.float32)
        self.plan_sweep(core_cost, self.slots, card.upload(lists[stages.order]))
        self._start = self.kernels.launch("randomize", edges, self.state, self.slots, edges)

    def randomize(self) -> None:
        self.run([self._start])
