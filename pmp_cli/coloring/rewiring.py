"""A small random graph with the degrees of a large one. See `passing/rewiring.py`."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.coloring.presolve import propagate
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Choices, Coloring
from pmp_cli.passing.rewiring import LEAST_KEPT, representatives, shuffled

PROBED_VERTICES = 16


def rewired(whole: Coloring, scale: int, seed: int) -> Coloring | None:
    if _has_short_cycles(whole.ends, len(whole.choices)):
        return None
    degrees = np.bincount(whole.ends.reshape(-1), minlength=len(whole.choices))
    kept = representatives(degrees, scale)
    ends = shuffled(np.repeat(np.arange(len(kept), dtype=np.int32), degrees[kept]), seed).astype(np.int64)
    a, b = ends[: len(ends) // 2 * 2].reshape(2, -1)
    keys = np.sort((np.minimum(a, b) * len(kept) + np.maximum(a, b))[a != b])
    edges = np.stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(kept)), axis=1).astype(np.int32)
    small = Coloring(Choices.uniform(len(kept), np.arange(whole.colors)), whole.colors, edges)
    try:
        small = propagate(small, whole.choices.allowed.reshape(-1, whole.colors)[kept])[0]
    except Refuted:
        return None
    return small if small.constraints * scale > LEAST_KEPT * whole.constraints else None


def _has_short_cycles(ends: Int32s, vertices: int) -> bool:
    """Whether the edges within two steps of some vertices close more cycles than chance would."""
    near = np.zeros(vertices, bool)
    near[ends[:: len(ends) // PROBED_VERTICES + 1, 0]] = True
    probed = np.count_nonzero(near)
    for _ in range(2):
        touched = near.take(ends)
        edges = ends[touched[:, 0] | touched[:, 1]]
        near[edges] = True
    cycles = len(edges) - (np.count_nonzero(near) - probed)
    return bool(cycles > probed / 2 + len(edges) ** 2 / vertices)
