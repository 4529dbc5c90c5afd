"""Assignments that are worth trying before any search, which takes quadratic time even if it never fails.

With every variable at its lower bound, or every one at its upper bound, all precedences hold. With all
of them different, so do most limits on how many may share a value.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.csp.intervals.layout import IntervalLayout
from pmp_cli.model.intervals import Kind


def guesses(layout: IntervalLayout, bounds: Int64s, held: Bools) -> Iterator[Int64s]:
    """A value for each variable, of which the `held` ones count. `bounds` are by view, and propagated."""
    for sign, values in (1, bounds[::2].copy()), (-1, bounds[1::2].copy()):
        for primitive in np.flatnonzero(layout.kinds == Kind.DISTINCT).tolist():
            _spread(values, layout.scope[layout.starts[primitive] : layout.starts[primitive + 1]] >> 1)
        yield sign * values
    values = bounds[::2].copy()
    _spread(values, np.flatnonzero(held))
    yield values


def _spread(values: Int64s, variables: Int32s | Int64s) -> None:
    """Raise the values of these variables just so far that they differ."""
    variables = variables[np.argsort(values[variables], kind="stable")]
    ranks = np.arange(len(variables))
    values[variables] = np.maximum.accumulate(values[variables] - ranks) + ranks
