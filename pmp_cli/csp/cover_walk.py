"""Local search for an exact cover.

An exact cover is a set of options that covers each item exactly once. In a Latin square, an option puts a
symbol in a cell. It covers three items: the cell, that symbol in its row, and that symbol in its column.

The search keeps a set of options that do not overlap. It picks an uncovered item and one of its options at
random. It takes that option if this displaces at most one other, and otherwise only with a small probability.
It also runs on XCSP instances whose constraints all say that some variables form a permutation.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s, offsets_of
from pmp_cli.csp.covers import ExactCover
from pmp_cli.kernels.coloring.cover import CoverWalk
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on Latin squares of orders 35 to 45 with holes at the hard point."""

    # With more noise, new gaps open faster than old ones close. With less, the gaps stay where they are.
    noises: tuple[float, ...] = (0.007, 0.005)
    period: int = 1 << 22  # Steps with each.
    step_work: int = 25


TUNING = Tuning()


class CoverSearch:
    def __init__(self, cover: ExactCover, seed: int) -> None:
        self.cover, self._steps = cover, 0
        items = np.repeat(np.arange(len(cover.starts) - 1, dtype=np.int32), np.diff(cover.starts))
        firsts, items = (
            offsets_of(np.bincount(cover.options)),
            items[np.argsort(cover.options, kind="stable")],
        )
        self._walk = CoverWalk(cover.starts, cover.options, firsts, items, cover.primary, seed)

    def run(self, work: int) -> int:
        """Go on for this much work, or up to a cover. Return how many primary items lack an option."""
        end = self._steps + max(1, work // TUNING.step_work)
        while True:
            phase = self._steps // TUNING.period
            steps = min(end, (phase + 1) * TUNING.period) - self._steps
            bare = self._walk.run(steps, TUNING.noises[phase % len(TUNING.noises)])
            self._steps += steps
            if not bare or self._steps == end:
                return bare

    def sample(self) -> Int32s:
        owners = np.asarray(self._walk.owners)
        return self.cover.sample(owners[owners >= 0])
