"""Periodic colorings of the columns of a stencil on a grid (Goldfarb and Toint, 1984).

The point (x, y, z) gets the color x + b·y + c·z modulo k. If that gives the points of one whole stencil
different colors, it does so wherever the stencil stands. Seven colors then do for seven points in three
dimensions, where search ends with ten. The grid is guessed from one row, so the caller must check the result.
"""

from __future__ import annotations

from itertools import product

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.coloring.presolve import without_gaps
from pmp_cli.model.groups import Groups
from pmp_cli.stopping import checkpoint

MOST_POINTS, MOST_DIMENSIONS, MOST_REACH = 64, 3, 4  # A row past these is taken for no stencil.


def periodic_coloring(groups: Groups, variables: int, most_colors: int) -> Int32s | None:
    """Colors from 0, as few as suit the largest group."""
    largest = int(groups.sizes.argmax())
    first = groups.sizes[:largest].sum()
    stencil = groups.members[first : first + groups.sizes[largest]]
    if len(stencil) > MOST_POINTS:
        return None
    strides = _strides(stencil - groups.owners[first])
    if len(strides) > MOST_DIMENSIONS:
        return None

    points = _coordinates(stencil, strides)
    if np.ptp(points, axis=1).max() > 2 * MOST_REACH:
        return None

    for colors in range(len(stencil), min(most_colors, 2 * len(stencil)) + 1):
        checkpoint()
        slopes = np.array([(1, *others) for others in product(range(colors), repeat=len(strides) - 1)])
        all_differ = np.diff(np.sort(slopes @ points % colors)).all(axis=1)
        if all_differ.any():
            everywhere = slopes[all_differ.argmax()] @ _coordinates(np.arange(variables), strides)
            return without_gaps((everywhere % colors).astype(np.int32))
    return None


def _strides(offsets: Int64s) -> list[int]:
    """How far apart in number the neighbors along each axis are. The stencil reaches as far along each."""
    reach = 1
    while reach + 1 in offsets:
        reach += 1
    strides, span = [1], reach  # The span is how far the axes so far can reach together.
    while len(beyond := offsets[offsets > span]):
        # The nearest points along the next axis lie on both sides of it.
        nearest = beyond[beyond <= beyond[0] + 2 * span]
        strides.append(int(nearest[0] + nearest[-1]) // 2)
        span += reach * strides[-1]
    return strides


def _coordinates(numbers: Int64s, strides: list[int]) -> Int64s:
    """[axis, point]"""
    coordinates = np.empty((len(strides), len(numbers)), np.int64)
    for axis in reversed(range(len(strides))):
        coordinates[axis], numbers = np.divmod(numbers, strides[axis])
    return coordinates
