"""The layout of what is left once some variables are fixed."""

from __future__ import annotations

import threading
from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.kernels.passing.residual import Residual, Window
from pmp_cli.passing.layout import Layout
from pmp_cli.process.sharing import shared_map

# Variables are sorted again within windows of about this many rows. Larger ones need less padding, and
# smaller ones fit the cache and keep more of the old order, for which the constraints were numbered.
WINDOW_ROWS = 1 << 13


class ResidualLayout(Layout):
    """It is made from the old layout alone, a window at a time, and overwrites one of its own kind.

    Stages and constraints keep their order. `place` is −2 − value for a fixed variable.

    origins  [block, lane]: the old place, or −1.
    closed   [block, lane]: for a vertex, a bit for the color of each neighbor that has just been fixed.
    """

    def __init__(self, old: Layout, residual: Residual) -> None:
        self.constraints, self.shared, self.place = residual.constraints, old.shared, residual.place
        index = old.index if isinstance(old, ResidualLayout) else np.empty_like(old.index)
        spans = enumerate(pairwise(old.tasks[old.stages].tolist()))
        jobs = [(stage, *window) for stage, span in spans for window in _windows(old.bounds[::2], *span)]
        placed, sizes, rows = [threading.Event() for _ in jobs], [0] * len(old.shared), 0

        def rebuild(number: int) -> tuple[object, ...]:
            """A window learns its place, and may be written, once all before it have been read."""
            nonlocal rows
            stage, first, last = jobs[number]
            try:
                window = Window(residual, first, last, old.shared[stage])
                if number:
                    placed[number - 1].wait()
                row, block = rows, sum(sizes)
                sizes[stage] += len(window.heights)
                rows += window.heights.sum()
            finally:
                placed[number].set()
            members, solo = window.write(index, row, block)
            return members, solo, window.origins, window.closed, window.heights.reshape(-1)

        parts = shared_map(rebuild, range(len(jobs)), stoppable=False)
        self.members, self.solo, self.origins, self.closed, heights = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self.index, self.bounds = index[:rows], offsets_of(heights)
        self._divide(sizes)
        self._separate_padding()


def _windows(rows: Int64s, first: int, last: int) -> list[tuple[int, int]]:
    """Cut a span of blocks evenly."""
    count = max(1, round((rows[last] - rows[first]) / WINDOW_ROWS))
    cuts = np.searchsorted(rows, np.linspace(rows[first], rows[last], count + 1)[1:-1])
    return list(pairwise([first, *cuts.tolist(), last]))
