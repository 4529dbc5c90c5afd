"""The order of a sequential sweep on a GPU: stages of variables that have no constraint in common."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.kernels.passing import blocks
from pmp_cli.stopping import checkpoint

WARP = 32
MOST_STAGES = 1000  # Each is a launch. This also bounds the length of a clause, as the kernel needs.


class Stages(NamedTuple):
    """Variables in no constraint are left out."""

    offsets: Int64s  # The occurrence lists of `blocks`.
    lists: Int32s
    degrees: Int64s  # [variable]
    order: Int32s  # [place]: its variable. Within a stage degrees fall, so a warp's threads end together.
    bounds: Int64s  # Stage s has the places bounds[s]:bounds[s + 1].
    tiles: Int64s  # [warp]: where its edges begin. The last entry is their number, padding included.


def stages_of(offsets: Int64s, lists: Int32s, constraints: int) -> Stages | None:
    """None if there would be too many."""
    degrees = np.diff(offsets[::2])
    stage, waiting, first = np.zeros(len(degrees), np.uint16), degrees > 0, 0
    while waiting.any():  # A call fills `blocks.SERIAL` stages.
        if first > MOST_STAGES:
            return None
        checkpoint()
        found = blocks.stages(offsets, lists, constraints, waiting)
        np.copyto(stage, found + np.uint16(first), where=waiting)
        waiting &= found == blocks.SERIAL
        first += blocks.SERIAL
    order = np.flatnonzero(degrees)
    for key in ~np.minimum(degrees, 0xFFFF).astype(np.uint16), stage:  # NumPy sorts 16 bits by radix.
        order = order[np.argsort(key[order], kind="stable")]
    heights = np.maximum.reduceat(degrees[order], np.arange(0, len(order), WARP))
    bounds = offsets_of(np.bincount(stage[order]))
    return Stages(offsets, lists, degrees, order.astype(np.int32), bounds, offsets_of(heights * WARP))
