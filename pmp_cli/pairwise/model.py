"""A cost of Σ bias·x + Σ coupling·x·x', in integers that the kernels can hold, with its temperatures."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bytes, Floats, Int32s, Int64s, run_sums
from pmp_cli.kernels import builds
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.kernels.pairwise.metropolis import Couplings


@tuning
class Tuning:
    """Chosen on random regular graphs of degree 3 and 20, on Gset, and on dense random QUBOs."""

    # The first and last temperatures: in units of the mean field of a spin glass, which freezes near 1,
    glass: tuple[float, float] = (1.0, 0.15)
    packing: tuple[float, float] = (0.24, 0.11)  # or among penalties, of the mean weight at a variable.
    # Where weights differ widely, the last is lower still: this part of the cost of the easiest flips,
    frozen: float = 1 / 6
    easiest: float = 0.05  # which are this share of all in a local minimum.


TUNING = Tuning()
FIELD_RANGE = 2**29
# A hard constraint weighs this many times what mending it can cost. Near 1, a set can trade one vertex for
# another through a broken constraint, at almost no cost.
PENALTY = 1 + 1 / 64


class PairwiseModel:
    """The weights are rounded, so a sample needs its cost from the problem. Pairs may repeat.

    `packing` is the mean weight at a variable, if the couplings are penalties that stand for constraints.
    """

    def __init__(self, biases: Floats, ends: Int32s, couplings: Floats, packing: float | None = None) -> None:
        self.variables, self.kernels = len(biases), builds.load("pairwise.metropolis")
        loads = np.abs(biases) + sum(np.bincount(side, np.abs(couplings), len(biases)) for side in ends.T)
        heaviest = float(loads.max(initial=0)) or 1.0
        scale = power_of_two(FIELD_RANGE / heaviest)
        rounded = (np.rint(scale * weights).astype(np.int32) for weights in (biases, couplings))
        self.kernel: Couplings = self.kernels.Couplings(
            next(rounded), np.ascontiguousarray(ends), next(rounded)
        )
        self.biases, self.offsets = np.asarray(self.kernel.biases), np.asarray(self.kernel.offsets)
        self.couplings = np.asarray(self.kernel.edges)[:, 1]  # From both ends, and then a spare 0.
        self.edges = len(self.couplings) - 1
        self.is_packing = packing is not None
        if packing is None:
            squares = float(np.einsum("i,i", self.couplings, self.couplings, dtype=float))
            unit = math.sqrt(squares / max(1, int(np.count_nonzero(np.diff(self.offsets))))) / 4
            self.hot, self.cold = (part * unit for part in TUNING.glass)
        else:
            self.hot, self.cold = (part * scale * packing for part in TUNING.packing)

    def sums(self, by_edge: Int32s | Int64s | Floats) -> Floats:
        """[variable]: the sum over its edges."""
        return run_sums(by_edge.astype(float, copy=False), self.offsets)

    def last_temperature(self, minimum: Bytes) -> float:
        """By what the flips cost in a local minimum."""
        costs = np.abs(self.kernel.fields(minimum))
        costs = costs[costs > self.cold / 1000]
        if self.is_packing or not len(costs):
            return self.cold
        easy = int(TUNING.easiest * len(costs))
        return min(self.cold, TUNING.frozen * float(np.partition(costs, easy)[easy]))


def power_of_two(most: float) -> float:
    """The greatest up to this. As a factor, it keeps whole weights exact."""
    return math.ldexp(1, math.frexp(most)[1] - 1)
