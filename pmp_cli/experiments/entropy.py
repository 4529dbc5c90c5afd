"""Entropy and complexity against density: BP's and SP's Bethe estimates on generated instances."""

from __future__ import annotations

from statistics import fmean
from typing import NamedTuple

from pmp_cli.counting.bethe import bethe
from pmp_cli.driver.inference import SWEEPS
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.experiments.families import Family
from pmp_cli.options import Options
from pmp_cli.passing.inference import fixed_point
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.run import Run
from pmp_cli.stopping import Stopped, stop_when


class Point(NamedTuple):
    """Each figure is for one variable, and None where the messages did not converge."""

    alpha: float
    entropy: float | None
    complexity: float | None
    frozen: float | None

    @classmethod
    def mean(cls, points: list[Point]) -> Point:
        columns = (
            [figure for figure in column if figure is not None] for column in zip(*points, strict=True)
        )
        return cls(points[0].alpha, *[fmean(column) if column else None for column in columns][1:])


def measure(task: tuple[Family, float, Options]) -> Point:
    family, alpha, options = task
    graph, figures = family.instance(alpha, options.seed), {}
    graph = graph if family.colors is None else graph.with_colors(family.colors)
    for survey in False, True:
        try:
            with stop_when(options.timeout):
                run = Run(Context(options))
                estimate = fixed_point(backend_for(lower(graph)), run, survey, options.iterations or SWEEPS)
        except (Refuted, Stopped, UnsupportedError):
            continue
        if estimate.converged and (found := bethe(estimate.engine)):
            figures[survey] = found.entropy / family.n, found.frozen
    return Point(alpha, figures.get(False, [None])[0], *figures.get(True, (None, None)))
