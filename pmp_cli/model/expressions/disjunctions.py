"""Lowers "at least one of these grids is true", without auxiliary variables where it can."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from pmp_cli.arrays import Bools, Int32s
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.diagrams import MOST_ARCS, arcs_of
from pmp_cli.model.expressions.grids import Grid, combine, joint_shape
from pmp_cli.model.expressions.terms import STRUCTURED_CELLS, fits, merge_by_scope
from pmp_cli.model.factors import DiagramFactor


def require_any(builder: Builder, truths: Sequence[Grid]) -> None:
    """Require at least one of the grids to be true."""
    grids = [grid for grid in merge_by_scope("or", truths) if grid.values.any()]
    if any(grid.values.all() for grid in grids):
        return
    shape = joint_shape(grids)
    unary = all(len(grid.scope) == 1 for grid in grids)
    if not grids:
        builder.fail()
    elif unary and len(grids) > 1 and all(grid.values.sum() == grid.values.size - 1 for grid in grids):
        falsifying = [builder.tuples_at(grid, [grid.values.argmin()])[0] for grid in grids]
        builder.table([grid.scope[0] for grid in grids], np.column_stack(falsifying), supports=False)
    elif len(grids) == 1 or (fits(grids) and not (unary and math.prod(shape) > STRUCTURED_CELLS)):
        builder.allow(combine(lambda *values: reduce(np.logical_or, values), *grids))
    elif unary:
        builder.linear([builder.view(grid) for grid in grids], 1, None)
    elif len(shape) == sum(len(g.scope) for g in grids) and sum(g.values.size for g in grids) <= MOST_ARCS:
        _any_of_disjoint(builder, grids)
    else:
        require_any(builder, [builder.view(grid).map(lambda values: values != 0) for grid in grids])


def _any_of_disjoint(builder: Builder, grids: Sequence[Grid]) -> None:
    """A diagram that reads one grid after another. A grid's layers serve every disjunction that has it."""
    layers: list[Int32s] = []
    for place, grid in enumerate(grids):
        first, last = place == 0, place == len(grids) - 1
        key = ("disjunct", id(builder.share(grid.values)), first, last)
        if key not in builder.memo:
            builder.memo[key] = [builder.share(arcs) for arcs in _layers(grid.values, first, last)]
        layers += builder.memo[key]
    builder.emit(DiagramFactor([variable for grid in grids for variable in grid.scope], layers))


def _layers(truths: Bools, first: bool, last: bool) -> list[Int32s]:
    """While no grid is true the node is the cell read so far. One more node is for paths past a true grid."""
    layers = []
    cells = 1
    for axis, size in enumerate(truths.shape):
        reached = np.arange(cells * size)
        nodes, positions = np.divmod(reached, size)
        if axis < truths.ndim - 1:
            onward, past = arcs_of(nodes, positions, reached), cells * size
        elif last:
            onward, past = arcs_of(nodes, positions, 0)[truths.ravel()], 0
        else:
            onward, past = arcs_of(nodes, positions, truths.ravel()), 1
        layers.append(onward if first else np.concatenate([onward, arcs_of(cells, np.arange(size), past)]))
        cells *= size
    return layers
