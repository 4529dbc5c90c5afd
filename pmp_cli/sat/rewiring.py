"""A small random formula with the degrees of a large one. See `passing/rewiring.py`."""

from __future__ import annotations

import math

import numpy as np

from pmp_cli.arrays import Int32s, offsets_of
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.propagation import literal_counts
from pmp_cli.model.problems import Choices, Formula
from pmp_cli.passing.rewiring import LEAST_KEPT, representatives, shuffled
from pmp_cli.sat.presolve import propagate

CHANCE = 4  # Standard deviations.


def rewired(whole: Formula, scale: int, seed: int) -> Formula | None:
    counts = literal_counts(whole.literals, len(whole.choices)).reshape(-1, 2)
    if _has_biased_signs(*counts.T):
        return None
    counts = counts[representatives(counts[:, 0] + counts[:, 1], scale)]
    variables = np.arange(1, len(counts) + 1, dtype=np.int32)
    literals = shuffled(np.repeat(np.stack([variables, -variables], axis=1), counts.reshape(-1)), seed)
    starts = offsets_of(whole.starts[1::scale] - whole.starts[:-1:scale])
    starts = starts[: np.searchsorted(starts, len(literals), "right")]
    small = Formula(Choices.uniform(len(counts), np.arange(2)), starts, literals[: starts[-1]])
    try:
        small = propagate(small, small.choices.allowed)[0]
    except Refuted:
        return None
    return small if small.constraints * scale > LEAST_KEPT * whole.constraints else None


def _has_biased_signs(positive: Int32s, negative: Int32s) -> bool:
    """Signs lean toward a planted solution, which makes a formula far easier than its degrees."""
    variance = np.square(positive - negative, dtype=np.float64).sum() / (positive.sum() + negative.sum())
    return bool(variance > 1 + CHANCE * math.sqrt(2 / len(positive)))
