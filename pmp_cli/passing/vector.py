"""What the clause and coloring engines share: variables in lanes, threads, and rebuilding as they shrink."""

from __future__ import annotations

import random
import time
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Choices, Problem
from pmp_cli.passing.layout import Layout
from pmp_cli.passing.threads import ThreadTuner, thread_pool
from pmp_cli.portfolio.engines import Certainty, Messages

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.kernels.passing.sweeper import Sweeper

P = TypeVar("P", bound=Problem)
K = TypeVar("K", bound="Sweeper")

SWEEP_OVERHEAD = 100  # Work of a sweep beyond its edges.
SHRINKING_VARIABLES = 30_000  # With fewer, a sweep is so quick that fixing saves a tenth at best.
SAMPLED_BLOCKS = 1000  # Enough to tell the share of decided variables to about 1%.


def random_sample(choices: Choices, values: int, seed: int) -> Int32s:
    """An allowed choice at random for each variable, where all have `values` choices."""
    return random_values(choices.allowed.reshape(-1, values), seed)


def random_values(lists: Bools, seed: int) -> Int32s:
    """For each row, one of its true columns."""
    draws = np.frombuffer(random.Random(seed).randbytes(2 * lists.size), np.uint16).reshape(lists.shape)
    sample: Int32s = ((draws | 1) * lists).argmax(axis=1).astype(np.int32)
    return sample


def will_shrink(problem: Problem, messages: Messages) -> bool:
    """If so, its layout should be staged, since only a stage lets variables change blocks."""
    return messages.reinforced and len(problem.choices) >= SHRINKING_VARIABLES


def decided_booleans(false: NDArray[Any], true: NDArray[Any], certainty: Certainty) -> Bools:
    """From the probabilities that no clause warns against each value."""
    own, other, both = np.maximum(false, true), np.minimum(false, true), false * true
    total = false + true - both
    decided: Bools = (other - both <= certainty.doubt * total) & (own - both >= certainty.support * total)
    return decided


class VectorEngine(ABC, Generic[P, K]):
    """An `Engine` on a vector kernel. A variable in no constraint is in no lane, and is drawn once."""

    def __init__(self, problem: P, values: int, layout: Layout, messages: Messages) -> None:
        self.values = values
        self.messages = messages
        self.problem, self.layout = problem, layout
        self.kernel = self.build()
        self._whole = problem, layout, self.kernel
        self._seed = 0
        self._tuner = ThreadTuner(messages.threads)

    @property
    @abstractmethod
    def cost(self) -> float:
        """The work of one sweep."""

    @abstractmethod
    def build(self) -> K:
        """A kernel for the current problem and layout."""

    @abstractmethod
    def shrink(self, allowed: Bools) -> None:
        """Move to the propagated problem, with a new layout and kernel that carry the messages on."""

    @abstractmethod
    def likeliest(self, blocks: slice, certainty: Certainty) -> tuple[NDArray[np.int8], Bools]:
        """[block, lane]: each variable's likeliest value, and whether it is decided."""

    @abstractmethod
    def drop(self, values: NDArray[np.int8]) -> None:
        """Move to a `ResidualLayout` . `values[block, lane]` is what a variable is fixed to, or −1."""

    @abstractmethod
    def restore(self) -> None:
        """Move the kernel back to the whole layout."""

    @abstractmethod
    def lane_weights(self) -> NDArray[Any]:
        """[block, value, lane]: beliefs, up to a factor."""

    @property
    def allowed(self) -> Bools:
        return self.problem.choices.allowed

    @property
    def solved(self) -> bool:
        return self.kernel.solved

    def reset(self, seed: int) -> None:
        fixed = self.kernel is self._whole[2] and self.layout is not self._whole[1]
        self.problem, self.layout, self.kernel = self._whole
        if fixed:
            self.restore()
        self._seed = seed
        self.kernel.reseed(seed)
        with thread_pool(self.kernel, self._tuner.threads):
            self.kernel.randomize()

    def restrict(self, allowed: Bools) -> bool:
        try:
            if (self.allowed & ~allowed).any():
                self.shrink(allowed)
                self.kernel.reseed(self._seed)
        except Refuted:
            return False
        return True

    @property
    def free(self) -> int:
        return self.kernel.placed

    @property
    def swept_share(self) -> float:
        """How much of the sweep is left since `fix`."""
        whole = self._whole[1]
        if self.problem is not self._whole[0] or self.layout is whole:
            return 1
        return (len(self.layout.index) + 2 * len(self.layout.solo) + 1) / (
            len(whole.index) + 2 * len(whole.solo)
        )

    @property
    def shrinks(self) -> bool:
        return not self.messages.precise and will_shrink(self.problem, self.messages)

    def decided_share(self, certainty: Certainty) -> float:
        blocks = slice(None, None, len(self.layout.solo) // SAMPLED_BLOCKS + 1)
        decided = self.likeliest(blocks, certainty)[1][self.layout.members[blocks] >= 0]
        return float(decided.mean()) if len(decided) else 0

    def fix(self, certainty: Certainty) -> None:
        values, decided = self.likeliest(slice(None), certainty)
        decided[np.diff(self.layout.bounds[::2]) == 0] = True  # They have no constraint left.
        self.drop((values + np.int8(1)) * decided - np.int8(1))

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        self.kernel.squared, self.kernel.reinforced = self.messages.squared, self.messages.reinforced
        began = time.perf_counter()
        with thread_pool(self.kernel, self._tuner.threads):
            ran = self.kernel.anneal(gammas, polarization, violated, pace)
        self._tuner.note((time.perf_counter() - began) / (max(1, ran) * self.cost))
        return ran

    def converge(self, sweeps: int, epsilon: float) -> tuple[int, bool]:
        return self.kernel.converge(sweeps, epsilon) if len(self.layout.solo) else (0, True)

    def violated(self) -> int:
        return self.kernel.violated()

    def sample(self) -> Int32s:
        place = self.layout.place
        known = np.append(self.kernel.sample, np.arange(self.values)[::-1]).astype(np.int32)
        sample: Int32s = known[place + (place < 0)]  # From the end come the fixed values.
        absent = np.flatnonzero(place == -1)
        sample[absent] = random_values(self.allowed.reshape(-1, self.values)[absent], self._seed)
        return sample

    def by_variable(self, lanes: NDArray[Any]) -> tuple[Int64s, Floats]:
        """The variables that have a lane, and their rows of a [block, column, lane] array."""
        placed = np.flatnonzero(self.layout.place >= 0)
        place = self.layout.place[placed]
        return placed, lanes[place >> 3, :, place & 7].astype(np.float64)

    def beliefs(self) -> Floats:
        weights = self.allowed.reshape(-1, self.values).astype(np.float64)
        placed, rows = self.by_variable(self.lane_weights())
        weights[placed] *= rows + 1e-300
        weights /= (weights @ np.ones(self.values))[:, None]
        return weights.reshape(-1)

    def likeliest_sets(self, placed: Int64s, odds: Floats) -> tuple[Bools, Floats]:
        """The `clusters`, from odds[i, Y − 1] that variable placed[i] has exactly the set with bits Y."""
        sets, probability = self.allowed.reshape(-1, self.values).copy(), np.ones(len(self.problem.choices))
        sets[placed] = (odds.argmax(axis=1)[:, None] + 1) >> np.arange(self.values) & 1
        probability[placed] = odds.max(axis=1) / (odds.sum(axis=1) + 1e-300)
        return sets.reshape(-1), probability
