"""A small random problem with the degrees of a large one: a draw from its configuration model.

One variable in `scale` is kept, and their occurrences are dealt out at random. A backend's `stand_in` does so
for its kind of constraint, and gives None if the result would be unlike the whole, which then is not random.
"""

from __future__ import annotations

import random

import numpy as np

from pmp_cli.arrays import Int32s, Int64s

LEAST_KEPT = 0.98  # Of the constraints. Among few variables, many would meet one twice.


def representatives(degrees: Int32s | Int64s, scale: int) -> Int64s:
    """Evenly from the order by degree. Near the threshold, the density of a plain sample varies too much."""
    return np.argsort(np.minimum(degrees, 0xFFFF).astype(np.uint16), kind="stable")[scale // 2 :: scale]


def shuffled(items: Int32s, seed: int) -> Int32s:
    """Sorting under random keys is several times as fast as NumPy's shuffle."""
    keys = np.frombuffer(random.Random(seed).randbytes(4 * len(items)), np.uint32).astype(np.uint64)
    return np.sort(keys << 32 | items.view(np.uint32)).astype(np.int32)
