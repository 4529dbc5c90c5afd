"""The ways to sweep a `PairwiseModel`. Temperatures are on its scale, and each step returns its work.

One replica that keeps its fields up to date suits dense and huge models. On others, a sweep of 16 replicas in
the lanes of a vector takes no longer, and the best parts of all of them make a better sample than any one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli.arrays import Bytes
from pmp_cli.pairwise.model import PairwiseModel, power_of_two
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.kernels.pairwise.metropolis import Replicas, Single


@tuning
class Tuning:
    """Chosen on Gset, on random regular graphs and on dense random QUBOs."""

    # The work of looking at a variable, of a flip, and of its visit to a neighbor in a list and in a matrix.
    visit_work: float = 1.5
    flip_work: float = 25
    update_work: float = 1.5
    dense_update_work: float = 0.1
    cached_variables: int = 200_000  # Past this size a visit to a neighbor costs twice as much.
    dense: float = 0.12  # From this share of all pairs on, the couplings are held as a matrix.
    # In lanes: the work for a variable and for an edge,
    lane_work: float = 2
    lane_edge_work: float = 0.5
    lane_degree: float = 100  # up to this mean degree,
    lane_variables: tuple[int, int] = (64, 200_000)  # between these sizes,
    least_resolution: float = 50  # and unless rounding would leave the mean coupling fewer steps than this.
    scan_work: float = 2  # Of a crossover or a look at the fields, for each variable and edge.
    selection: float = 0.3  # The strength of population annealing.


TUNING = Tuning()
LANE_RANGE = 32_000


class OneReplica:
    def __init__(self, model: PairwiseModel, seed: int) -> None:
        self.model, dense = model, model.edges >= TUNING.dense * model.variables**2
        self._single: Single = model.kernels.Single(model.kernel, seed, dense)
        self._values, self._fields = np.asarray(self._single.values), np.asarray(self._single.fields)
        self._update_work = TUNING.update_work * (1 + (model.variables > TUNING.cached_variables))
        if dense:
            self._update_work = TUNING.dense_update_work * model.variables**2 / max(1, model.edges)
        self.scan_work = TUNING.scan_work * (model.variables + model.edges)

    def sweep(self, sweeps: int, temperature: float, step: float = 0) -> float:
        single, flips, updates = self._single, self._single.flips, self._single.updates
        single.sweep(sweeps, temperature, step)
        work = TUNING.flip_work * (single.flips - flips) + self._update_work * (single.updates - updates)
        return work + sweeps * (TUNING.visit_work * self.model.variables + TUNING.flip_work)

    def select(self, before: float, after: float) -> float:
        """Between two temperatures, let better replicas take the place of worse ones."""
        return 0

    def quench(self) -> tuple[Bytes, float]:
        """Descend to a local minimum, in which no penalty is paid."""
        work, flips = 0.0, -1
        while flips != self._single.flips:
            flips = self._single.flips
            work += OneReplica.sweep(self, 1, 0)
        return self._values.copy(), work

    def adopt(self, sample: Bytes) -> float:
        self._values[:], self._fields[:] = sample, self.model.kernel.fields(sample)
        return self.scan_work

    @property
    def state(self) -> list[NDArray[Any]]:
        """The arrays that a sweep changes."""
        return [self._values, self._fields]

    def cross(self, sample: Bytes, other: Bytes) -> float:
        """Give `sample` the better parts of `other`. In a cut, its mirror image is as good."""
        self.model.kernel.cross(sample, other)
        if not self.model.is_packing:
            self.model.kernel.cross(sample, other ^ np.uint8(1))
        return 2 * self.scan_work


class LaneReplicas(OneReplica):
    """Their numbers are rounded further, so the one replica takes the last steps of a quench."""

    def __init__(self, model: PairwiseModel, seed: int, scale: float) -> None:
        super().__init__(model, seed)
        self._scale, self._random = scale, np.random.default_rng(seed)
        couplings = np.rint(scale * model.couplings)
        # The field among undecided neighbors stays what it was, or a cut would no longer be symmetric.
        biases = np.rint(scale * model.biases + model.sums(scale * model.couplings - couplings) / 2)
        self._replicas: Replicas = model.kernels.Replicas(
            model.kernel, biases.astype(np.int16), couplings.astype(np.int16), seed
        )
        self._lanes = np.asarray(self._replicas.values)
        self._sweep_work = TUNING.lane_work * model.variables + TUNING.lane_edge_work * model.edges

    def sweep(self, sweeps: int, temperature: float, step: float = 0) -> float:
        self._replicas.sweep(sweeps, self._scale * temperature, self._scale * step)
        return sweeps * self._sweep_work

    def select(self, before: float, after: float) -> float:
        """Population annealing (Hukushima and Iba, 2003): each is copied by its gain in Boltzmann weight."""
        costs, count = self._replicas.costs() / (2 * self._scale), self._lanes.shape[1]
        shares = np.cumsum(np.exp((costs.min() - costs) * (1 / after - 1 / before) * TUNING.selection))
        parents = shares.searchsorted((np.arange(count) + self._random.random()) * shares[-1] / count)
        self._lanes[:] = self._lanes[:, parents]
        return 8 * self._sweep_work + 20 * self.model.variables

    def quench(self) -> tuple[Bytes, float]:
        work = self.sweep(3, 0)
        best, *others = (-self._lanes.T[np.argsort(self._replicas.costs())]).astype(np.uint8, order="C")
        work += sum(self.cross(best, other) for other in others)
        work += OneReplica.adopt(self, best)
        sample, more = super().quench()
        return sample, work + more

    def adopt(self, sample: Bytes) -> float:
        self._lanes[:] = -sample[:, None].astype(np.int16)
        return self._sweep_work

    @property
    def state(self) -> list[NDArray[Any]]:
        return [self._lanes]


def annealer_for(model: PairwiseModel, seed: int) -> OneReplica:
    fewest, most = TUNING.lane_variables
    if not (0 < model.edges <= TUNING.lane_degree * model.variables and fewest <= model.variables <= most):
        return OneReplica(model, seed)
    extremes = (model.biases + model.sums(part(model.couplings, 0)) for part in (np.minimum, np.maximum))
    largest = max(*(np.abs(fields).max() for fields in extremes), np.abs(model.couplings).max(), 1)
    scale = power_of_two((LANE_RANGE - min(LANE_RANGE / 2, np.diff(model.offsets).max())) / largest)
    steps = scale * np.abs(model.couplings)
    if np.median(steps) < TUNING.least_resolution and (steps % 1).any():
        return OneReplica(model, seed)
    return LaneReplicas(model, seed, scale)
