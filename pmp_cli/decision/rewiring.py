"""A small random problem with the degrees of a large one: a draw from its configuration model."""

from __future__ import annotations

import math
import random

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.coloring.presolve import propagate as propagate_colors
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.propagation import literal_counts
from pmp_cli.model.problems import Choices, Coloring, Formula
from pmp_cli.sat.presolve import propagate as propagate_clauses

PROBED_VERTICES = 16
CHANCE = 4  # Standard deviations.
LEAST_KEPT = 0.98  # Of the constraints. Among few variables, many would meet one twice.


def rewired(whole: Formula | Coloring, scale: int, seed: int) -> Formula | Coloring | None:
    """Keep one variable in `scale`, and deal their occurrences out at random.

    None if the result would be unlike the whole, which then is not random itself.
    """
    try:
        small = _formula(whole, scale, seed) if isinstance(whole, Formula) else _graph(whole, scale, seed)
    except Refuted:
        return None
    return small if small and small.constraints * scale > LEAST_KEPT * whole.constraints else None


def _formula(whole: Formula, scale: int, seed: int) -> Formula | None:
    counts = literal_counts(whole.starts, whole.literals, len(whole.choices)).reshape(-1, 2)
    if _has_biased_signs(*counts.T):
        return None
    counts = counts[_representatives(counts[:, 0] + counts[:, 1], scale)]
    variables = np.arange(1, len(counts) + 1, dtype=np.int32)
    literals = _shuffled(np.repeat(np.stack([variables, -variables], axis=1), counts.reshape(-1)), seed)
    starts = offsets_of(whole.starts[1::scale] - whole.starts[:-1:scale])
    starts = starts[: np.searchsorted(starts, len(literals), "right")]
    small = Formula(Choices.uniform(len(counts), np.arange(2)), starts, literals[: starts[-1]])
    return propagate_clauses(small, small.choices.allowed)[0]


def _graph(whole: Coloring, scale: int, seed: int) -> Coloring | None:
    if _has_short_cycles(whole.ends, len(whole.choices)):
        return None
    degrees = np.bincount(whole.ends.reshape(-1), minlength=len(whole.choices))
    kept = _representatives(degrees, scale)
    ends = _shuffled(np.repeat(np.arange(len(kept), dtype=np.int32), degrees[kept]), seed).astype(np.int64)
    a, b = ends[: len(ends) // 2 * 2].reshape(2, -1)
    keys = np.sort((np.minimum(a, b) * len(kept) + np.maximum(a, b))[a != b])
    edges = np.stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(kept)), axis=1).astype(np.int32)
    small = Coloring(Choices.uniform(len(kept), np.arange(whole.colors)), whole.colors, edges)
    return propagate_colors(small, whole.choices.allowed.reshape(-1, whole.colors)[kept])[0]


def _representatives(degrees: Int32s | Int64s, scale: int) -> Int64s:
    """Evenly from the order by degree. Near the threshold, the density of a plain sample varies too much."""
    return np.argsort(np.minimum(degrees, 0xFFFF).astype(np.uint16), kind="stable")[scale // 2 :: scale]


def _shuffled(items: Int32s, seed: int) -> Int32s:
    """Sorting under random keys is several times as fast as NumPy's shuffle."""
    keys = np.frombuffer(random.Random(seed).randbytes(4 * len(items)), np.uint32).astype(np.uint64)
    return np.sort(keys << 32 | items.view(np.uint32)).astype(np.int32)


def _has_biased_signs(positive: Int32s, negative: Int32s) -> bool:
    """Signs lean toward a planted solution, which makes a formula far easier than its degrees."""
    variance = np.square(positive - negative, dtype=np.float64).sum() / (positive.sum() + negative.sum())
    return bool(variance > 1 + CHANCE * math.sqrt(2 / len(positive)))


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
