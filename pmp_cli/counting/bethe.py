"""The Bethe free entropy at a fixed point: of BP, the logarithm of the count; of SP, that of the clusters.

It is a term for each variable, less one for each constraint and each of its variables but one. On a tree it
is exact. See Mézard and Montanari, "Information, Physics, and Computation" (2009), chapters 14, 19 and 20.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats
from pmp_cli.coloring.sweeps import ColoringEngine
from pmp_cli.portfolio.engines import Engine
from pmp_cli.sat.backend import ClauseEngine
from pmp_cli.stopping import checkpoint

TINY = 1e-300


class Bethe(NamedTuple):
    entropy: float  # In nats.
    frozen: float  # Under SP: the mean share of the variables that a cluster leaves one value.


def bethe(engine: Engine) -> Bethe | None:
    """None for the general engine, whose factors do not give their terms."""
    if isinstance(engine, ClauseEngine):
        return _of_clauses(engine)
    return _of_colors(engine) if isinstance(engine, ColoringEngine) else None


def _of_clauses(engine: ClauseEngine) -> Bethe:
    formula, variables = engine.problem, len(engine.problem.choices)
    lengths = np.diff(formula.starts)
    false = np.log(np.maximum(engine.sent(), TINY))  # [literal]: that it is false, or under SP forced to be.
    broken = np.bincount(np.arange(len(lengths)).repeat(lengths), false, len(lengths))
    unwarned = np.log(np.maximum(-np.expm1(broken.repeat(lengths) - false), TINY))
    closed = 2 * (np.abs(formula.literals) - 1) + (formula.literals < 0)  # The choice that a warning closes.
    is_free = np.where(formula.choices.allowed, np.bincount(closed, unwarned, 2 * variables), -np.inf)
    high, low = np.sort(is_free.reshape(-1, 2)).T[::-1]
    either = high + np.log1p(np.exp(low - high) - engine.messages.survey * np.exp(low))
    clauses = (lengths - 1) @ np.log(np.maximum(-np.expm1(broken), TINY))
    return Bethe(
        float(either.sum() - clauses), float(-np.expm1(high + low - either).sum()) / max(1, variables)
    )


def _of_colors(engine: ColoringEngine) -> Bethe:
    coloring, colors = engine.problem, engine.problem.colors
    lists = coloring.choices.allowed.reshape(-1, colors)
    taken = engine.received()  # [end of an edge, color]: that the other end has it, or is forced to.
    # Under SP some color must be free, and by inclusion and exclusion that is a sum over sets of colors.
    sets = (
        np.array(list(product((False, True), repeat=colors))[1:])
        if engine.messages.survey
        else np.eye(colors) > 0
    )
    logs = np.empty((len(sets), len(lists)))
    for row, inside in zip(logs, sets, strict=True):
        checkpoint()
        terms = np.log(np.maximum(1 - taken @ inside.astype(float), TINY))
        row[:] = np.where(
            lists[:, inside].all(axis=1), np.bincount(coloring.ends.ravel(), terms, len(lists)), -np.inf
        )
    signs: Floats = -((-1.0) ** sets.sum(axis=1))
    weights = np.exp(logs - logs.max(axis=0))
    some_free, one_free = np.maximum(signs @ weights, TINY), (signs * sets.sum(axis=1)) @ weights
    edges = np.log(np.maximum(1 - (taken[0::2] * taken[1::2]).sum(axis=1), TINY))
    entropy = (logs.max(axis=0) + np.log(some_free)).sum() - edges.sum()
    return Bethe(float(entropy), max(0, float((one_free / some_free).sum())) / max(1, len(lists)))
