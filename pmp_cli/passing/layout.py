"""The order of a vector sweep, and where each edge of the factor graph lies in it."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.kernels.passing import blocks
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on large random formulas and graphs."""

    # From this size threads gain more by sharing a sweep than by searching apart. The order does not depend
    # on their number, so neither does the course of a search.
    staged_literals: int = 1_000_000
    task_rows: int = 1024  # Smaller tasks leave threads less idle after a stage, but take more claims.
    # About this many constraints meet the same chunks of the sweep. With fewer the chunks are smaller and fit
    # the cache better, but each uses less of the lines that it loads.
    cell: int = 24


TUNING = Tuning()


def shares_sweeps(literals: int) -> bool:
    return literals >= TUNING.staged_literals


def _by_degree(variables: Int64s, positive: Int64s, negative: Int64s) -> Int32s:
    """Sort so that neighbors in the order have like degrees, and blocks of them need little padding."""
    first, second = np.minimum(positive[variables], 255), np.minimum(negative[variables], 255)
    second = np.where(first % 2 == 0, second, 255 - second)  # Back and forth, without jumps.
    key = (first << 8 | second).astype(np.uint16)
    if len(variables) and max(positive.max(), negative.max()) > 255:
        return variables[np.lexsort((key, (positive + negative)[variables] >> 8))].astype(np.int32)
    return variables[np.argsort(key, kind="stable")].astype(np.int32)


class Layout:
    """Blocks of up to 8 variables that share no constraint. Variables in no constraint are left out.

    members  [block, lane]: the variable, or −1. A solo block has one variable in all its lanes.
    place    [variable]: 8 × block + lane, or −1.
    bounds   block b has rows bounds[2b]:bounds[2b + 1] of positive literals, then negative ones.
    index    [row, lane]: the constraint under its new number, or for padding a higher one, its task's own.
    number   [constraint]: that new number.
    tasks    task t has blocks tasks[t]:tasks[t + 1].
    stages   stage s has tasks stages[s]:stages[s + 1], which threads may run at once.
    shared   [stage]: whether its variables have no constraint in common. If not, it is one task.
    """

    def __init__(
        self,
        starts: Int64s,
        literals: Int32s,
        variables: int,
        occurrences: tuple[Int64s, Int32s] | None = None,
        staged: bool = False,
    ) -> None:
        """A large problem is always `staged`. In a smaller one, stages cost up to 5% more padding."""
        self._clauses: Callable[[], tuple[Int64s, Int32s, int]] = lambda: (starts, literals, variables)
        self.constraints = constraints = len(starts) - 1
        offsets, lists = occurrences or blocks.occurrences(starts, literals, variables)
        degrees = np.diff(offsets)
        positive, negative = degrees[0::2], degrees[1::2]
        order = _by_degree(np.flatnonzero(positive + negative), positive, negative)
        groups = {blocks.SERIAL: order}
        if staged or shares_sweeps(len(literals)):
            stage = blocks.stages(offsets, lists, constraints)[order]
            by_stage = order[np.argsort(stage, kind="stable")]
            groups = dict(enumerate(np.split(by_stage, np.cumsum(np.bincount(stage))[:-1])))
        checkpoint()
        self.shared = [number != blocks.SERIAL for number in groups]
        packed = [
            blocks.pack(offsets, lists, constraints, *group)
            for group in zip(groups.values(), self.shared, strict=True)
        ]
        self.members = np.concatenate([members for members, _ in packed])
        self.solo = np.concatenate([solo for _, solo in packed])
        checkpoint()
        self.bounds, self.index = blocks.spread(offsets, lists, self.members, self.solo, constraints)
        place = np.full(variables + 1, -1, np.int32)
        place[self.members.reshape(-1)] = np.arange(self.members.size, dtype=np.int32)
        self.place = place[:-1]
        later = self._divide([len(solo) for _, solo in packed])
        checkpoint()
        self.number = self._renumber(later)
        self._separate_padding()

    def _separate_padding(self) -> None:
        blocks.separate_padding(self.index.reshape(-1), 8 * self.bounds[2 * self.tasks], self.constraints)

    def _divide(self, sizes: list[int]) -> Bools:
        """Cut stages with these numbers of blocks into tasks. Return the blocks of their later halves."""
        rows, first = self.bounds[::2], 0
        tasks, stages, later = [0], [0], np.zeros(len(self.solo), bool)
        for size, divisible in zip(sizes, self.shared, strict=True):
            end = first + size
            if divisible:
                tasks += np.searchsorted(rows, range(rows[first], rows[end], TUNING.task_rows)[1:]).tolist()
                later[np.searchsorted(rows, (rows[first] + rows[end]) // 2) : end] = True
            stages.append(len(tasks))
            tasks.append(end)
            first = end
        self.tasks, self.stages = np.array(tasks), np.array(stages)
        return later

    def _renumber(self, later: Bools) -> Int32s:
        """Cut the sweep into chunks, and give neighboring numbers to constraints that meet the same chunks.

        A chunk then uses every cache line that it loads in full. The chunks of the `later` halves come last,
        which keeps two threads off each other's lines. Numbers have no effect on the course of a search.
        """
        starts, literals, _ = self._clauses()
        constraints = len(starts) - 1
        arity = min(4, max(2, round(len(literals) / max(1, constraints))))
        chunks = min(255, int((constraints / TUNING.cell * math.factorial(arity)) ** (1 / arity)))
        order = np.argsort(later, kind="stable")
        chunk = np.zeros(len(order) + 1, np.uint8)  # With a spare for the variables in no block.
        chunk[order] = np.cumsum(np.diff(self.bounds[::2])[order]) * chunks // (len(self.index) + 1)
        keys = blocks.cells(starts, literals, chunk[self.place >> 3])
        keys.sort()
        return blocks.renumber(self.index.reshape(-1), keys)

    @cached_property
    def entries(self) -> Int32s:
        """[row, lane]: the position in `literals`, or −1 for padding."""
        offsets, lists = blocks.occurrences(*self._clauses(), entries=True)
        return blocks.spread(offsets, lists, self.members, self.solo, -1)[1]
