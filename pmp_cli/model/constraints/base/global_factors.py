"""The edges of a global constraint's factor."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.grids import Grid
from pmp_cli.model.factors import LARGEST_GLOBAL_LABEL


def fit_global(views: Sequence[Grid]) -> bool:
    return all(view.magnitude <= LARGEST_GLOBAL_LABEL for view in views)


def global_edges(builder: Builder, views: Sequence[Grid]) -> tuple[list[int], list[Int64s]]:
    """The scope and the labels. A view that is constant, repeats a variable or does not rise gets its own."""
    labels: dict[int, Int64s] = {}
    for view in views:
        if view.scope and (view.scope[0] in labels or (view.values[1:] <= view.values[:-1]).any()):
            view = builder.copy(view)
        if not view.scope:
            view = builder.auxiliary(np.array([view.values], np.int64))
        labels[view.scope[0]] = builder.share(view.values)
    return list(labels), list(labels.values())
