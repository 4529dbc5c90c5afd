"""One replica that is swept on a GPU, stage by stage. Quenches and crossovers stay on the CPU."""

from __future__ import annotations

from itertools import chain, pairwise, repeat

import numpy as np

from pmp_cli.arrays import Bytes
from pmp_cli.kernels.passing import blocks
from pmp_cli.pairwise.annealers import OneReplica
from pmp_cli.pairwise.model import PairwiseModel
from pmp_cli.passing import devices
from pmp_cli.passing.gpu import card, staged
from pmp_cli.passing.gpu.stages import Stages, stages_of
from pmp_cli.passing.gpu.sweeps import LAUNCH_WORK


def _sweep_work(stages: Stages) -> float:
    return LAUNCH_WORK * len(stages.bounds) + staged.stage_work(stages)


class GpuReplica(OneReplica):
    def __init__(self, model: PairwiseModel, seed: int, stages: Stages) -> None:
        super().__init__(model, seed)
        self._sweep_work = _sweep_work(stages)
        kernels = card.Kernels(
            ["sweeps", "metropolis"], {"MOST_SWEEPS": 1, "PROBED": 1, "COLORS": 0, "LENGTH": 2}
        )
        self._on_card, self._heat = card.zeros(model.variables, np.uint8), card.zeros(2, np.float32)
        key = card.upload(np.array([seed], np.uint64))
        fixed = list(
            map(card.upload, (stages.order, model.offsets, np.asarray(model.kernel.edges), model.biases))
        )
        self._launches = [
            kernels.launch("offer_flips", last - first, *fixed, self._on_card, key, self._heat, first, last)
            for first, last in pairwise(stages.bounds.tolist())
        ]
        self._launches.append(kernels.launch("cool", 1, key, self._heat))

    def sweep(self, sweeps: int, temperature: float, step: float = 0) -> float:
        card.overwrite(self._on_card, self._values)
        card.overwrite(self._heat, np.array([temperature, step], np.float32))
        card.queue(chain.from_iterable(repeat(self._launches, sweeps)))
        self._values[:] = card.download(self._on_card)
        return sweeps * self._sweep_work + self.model.variables

    def quench(self) -> tuple[Bytes, float]:
        work = self.adopt(self._values)  # The fields are out of date.
        sample, more = super().quench()
        return sample, work + more


def gpu_annealer(model: PairwiseModel, seed: int, core_work: float) -> GpuReplica | None:
    """None if the card would not be well ahead of a core that takes this much for a sweep."""
    card.open_soon()
    owners = np.arange(model.variables, dtype=np.int32).repeat(np.diff(model.offsets))
    ends = np.stack([owners, np.asarray(model.kernel.edges)[:-1, 0]], axis=1)
    literals = ends[ends[:, 0] < ends[:, 1]].reshape(-1) + np.int32(1)
    starts = np.arange(0, len(literals) + 1, 2)
    stages = stages_of(*blocks.occurrences(starts, literals, model.variables), len(starts) - 1)
    if stages is None or _sweep_work(stages) * devices.TUNING.least_gain > core_work:
        return None
    return GpuReplica(model, seed, stages)
