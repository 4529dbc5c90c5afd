"""Reinforced SP for formulas that have far more clauses than variables.

An ordinary sweep goes variable by variable, and looks up each variable's clauses all over memory. That is
slow for a formula with at least 500,000 clauses and 12 for each variable, which in practice means clauses of
five literals or more. Unless such a formula is full of short loops, `auto` sweeps it clause by clause
instead, in the order of memory.

- It is reinforced SP, and draws no values at random.
- Neighboring variables change at the same moment, and would oscillate as γ nears 1. So an attempt has no
  finish, and the finisher gets more work. The stage is nearly always `psp+focused-walk`.
- Every other sweep of the climb skips the clauses that sent no warning of 3% or more in the sweep before. Two
  such sweeps in a row can make the messages of 7-SAT chaotic.
- If an attempt stalls although it fixed nothing, the ordinary sweep takes over.
"""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.kernels import builds
from pmp_cli.kernels.passing.residual import residual_stream
from pmp_cli.model.problems import Formula
from pmp_cli.passing.threads import thread_pool
from pmp_cli.passing.vector import decided_booleans, random_sample
from pmp_cli.portfolio.engines import Certainty
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.kernels.passing.stream import ClauseStream

WARNING_UNIT, MOST_EXPONENT = 2.0**-11, 60  # The kernel's unit, and a bound that keeps products in float32.


@tuning
class Tuning:
    """Chosen on large random 5-SAT and 7-SAT."""

    rounds: int = 4  # Merges in a sweep. With fewer, neighbors answer each other so late that they swing.
    # The sizes of tasks. Smaller ones leave threads less idle after a stage, but take more claims.
    task_literals: int = 1 << 15
    task_variables: int = 1 << 13
    most_threads: int = 8  # Each adds a table to every merge.
    sampled_variables: int = 8000  # Enough to tell the share of decided variables to about 1%.


TUNING = Tuning()


def _tasks(starts: Int64s, variables: int) -> tuple[Int64s, Int64s]:
    """The kernel's `spans` and `stages`. Each round takes clauses from all over the file."""
    size = min(TUNING.task_literals, starts[-1] // TUNING.rounds + 1)
    cuts = np.searchsorted(starts, range(0, starts[-1], size))
    clauses = list(pairwise([*cuts.tolist(), len(starts) - 1]))
    merges = list(pairwise([*range(0, variables, TUNING.task_variables), variables]))
    stages = [stage for turn in range(TUNING.rounds) for stage in (clauses[turn :: TUNING.rounds], merges)]
    return np.array([span for stage in stages for span in stage]), np.cumsum([0, *map(len, stages)])


class StreamEngine:
    """A `Shrinkable` in which γ is the strength of reinforcement. It draws no value at random."""

    shrinks = True

    def __init__(self, formula: Formula, occurs: Bools, cost: float, threads: int) -> None:
        self.formula, self._whole_cost, self.threads = formula, cost, min(threads, TUNING.most_threads)
        self._occurs = occurs
        self._gamma = 0.0
        self._build_whole()

    def _build_whole(self) -> None:
        self._variables = np.arange(len(self._occurs))  # Those that are swept, in the kernel's order.
        self._broken = 0  # Clauses whose literals are all fixed and false.
        formula = self.formula
        self._build(
            formula.starts, formula.literals, self._occurs, np.zeros(len(formula.literals), np.uint16)
        )

    def _build(self, starts: Int64s, literals: Int32s, occurs: Bools, warnings: NDArray[np.uint16]) -> None:
        kind: type[ClauseStream] = builds.load("passing.stream", "32").ClauseStream
        self._clauses, self._counted, self.free = (starts, literals), occurs, int(occurs.sum())
        self.cost = self._whole_cost * (len(literals) + 1) / (len(self.formula.literals) + 1)
        self.kernel = kind(starts, literals, occurs, *_tasks(starts, len(occurs)), self.threads, warnings)

    @property
    def _shrunk(self) -> bool:
        return self._clauses[1] is not self.formula.literals

    @property
    def solved(self) -> bool:
        return self.kernel.solved and not self._broken

    def reset(self, seed: int) -> None:
        if self._shrunk:
            del self.kernel, self._clauses
            self._build_whole()
        self._sample = random_sample(self.formula.choices, 2, seed)  # It holds the fixed values.
        self.kernel.reset(seed)

    def _decided(self, variables: slice, certainty: Certainty) -> Bools:
        fields = self.kernel.fields[variables]
        sums = np.maximum(self.kernel.sums[:, variables], 0).astype(np.float32) * WARNING_UNIT
        false, true = np.exp2(-np.minimum(sums + np.maximum([fields, -fields], 0), MOST_EXPONENT))
        return decided_booleans(false, true, certainty)

    def decided_share(self, certainty: Certainty) -> float:
        some = slice(0, len(self._variables), self.free // TUNING.sampled_variables + 1)
        return int(self._decided(some, certainty).sum()) / max(1, int(self._counted[some].sum()))

    def fix(self, certainty: Certainty) -> None:
        kernel, swept = self.kernel, slice(len(self._variables))
        free, fields = self._counted & ~self._decided(swept, certainty), kernel.fields[swept]
        if not free.any():
            return
        kernel.settle()
        self.sample()
        numbers = np.cumsum(free, dtype=np.int32)
        true, satisfied = kernel.sample != 0, np.int32(-(2**31))
        positive = np.where(free, numbers, satisfied * true)
        negative = np.where(free, -numbers, satisfied * ~true)
        names = np.concatenate([negative[::-1], np.zeros(1, np.int32), positive])
        warnings, (starts, literals) = kernel.warnings, self._clauses
        del kernel, self.kernel
        room = (starts, literals) if self._shrunk else (np.empty_like(starts), np.empty_like(literals))
        clauses, broken = residual_stream(starts, literals, warnings, names, *room)
        self._broken += broken
        starts, size = room[0][: clauses + 1], room[0][clauses]
        self._variables = self._variables[free]
        self._build(starts, room[1][:size], np.ones(len(self._variables), bool), warnings[:size])
        self.kernel.fields[: self.free] = fields[free]
        self.kernel.adopt(self._gamma)

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        with thread_pool(self.kernel, self.threads):
            ran = self.kernel.anneal(gammas, polarization, violated, pace)
        self._gamma = gammas[ran - 1] if ran else self._gamma
        if violated is not None:
            violated[:ran] += self._broken
        return ran

    def sample(self) -> Int32s:
        self._sample[self._variables[self._counted]] = self.kernel.sample[self._counted]
        return self._sample.copy()

    def violated(self) -> int:
        return self.kernel.violated() + self._broken
