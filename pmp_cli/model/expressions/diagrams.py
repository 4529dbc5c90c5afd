"""Unrolls a deterministic automaton over a sequence of views into a diagram factor."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.model.expressions.builder import Builder, check_table
from pmp_cli.model.expressions.grids import Grid, distinct_values
from pmp_cli.model.factors import ANY, DiagramFactor
from pmp_cli.stopping import checkpoint

# States are integers. These three lie below every value, so any other state can simply be a value.
DEAD, START, DONE = ANY, ANY + 1, ANY + 2

MOST_ARCS = 2**15  # In a diagram that has a leaner, though less exact, decomposition.

# (place in the sequence, states, values) -> next states, elementwise. No state passed in is DEAD.
Transition: TypeAlias = Callable[[int, Any, Any], Any]
Acceptance: TypeAlias = Callable[[Any], Any]
Reading: TypeAlias = list[tuple[int, Grid]]  # The views that one layer reads, each with its place.


def unroll(
    builder: Builder,
    views: Sequence[Grid],
    start: int,
    transition: Transition,
    accepts: Acceptance | None = None,
    name: Hashable = None,
) -> None:
    """Require the automaton to accept the views' values. Automata with the same `name` share layers."""
    scope, runs = _runs(builder, views)
    if name is None:
        layers = _layers(builder, runs, start, transition, accepts)
    else:
        key = ("diagram", name, *(tuple(id(builder.share(view.values)) for _, view in run) for run in runs))
        if key not in builder.memo:
            builder.memo[key] = _layers(builder, runs, start, transition, accepts)
        layers = builder.memo[key]
    if not len(layers[0]):
        builder.fail()
    elif scope:
        builder.emit(DiagramFactor(scope, layers))


def arcs_of(nodes: Any, positions: Any, targets: Any) -> Int32s:
    """A layer's rows. `nodes` or `targets` may be one number for all."""
    arcs = np.empty((len(positions), 3), np.int32)
    arcs[:, 0], arcs[:, 1], arcs[:, 2] = nodes, positions, targets
    return arcs


def _runs(builder: Builder, views: Sequence[Grid]) -> tuple[list[int], list[Reading]]:
    """One layer reads a variable's neighboring views and constants. A variable that comes back is copied."""
    scope: dict[int, None] = {}
    runs: list[Reading] = [[]]
    for place, view in enumerate(views):
        if view.scope and view.scope[0] != next(reversed(scope), None):
            if view.scope[0] in scope:
                view = builder.copy(view)
            if view.scope:
                if scope:
                    runs.append([])
                scope[view.scope[0]] = None
        runs[-1].append((place, view))
    return list(scope), runs


def _layers(
    builder: Builder,
    runs: Sequence[Reading],
    start: int,
    transition: Transition,
    accepts: Acceptance | None,
) -> list[Int32s]:
    states = np.array([start], np.int64)
    forward = []
    for run in runs:
        checkpoint()
        width = max((view.values.size for _, view in run), default=1)
        check_table((len(states), width, 3))
        nodes, positions = np.divmod(np.arange(len(states) * width), width)
        reached = states[nodes]
        for place, view in run:
            values = view.values[positions] if view.scope else np.full(len(nodes), view.values)
            reached = np.asarray(transition(place, reached, values), np.int64)
            alive = reached != DEAD
            nodes, positions, reached = nodes[alive], positions[alive], reached[alive]
        count, states = len(states), distinct_values(reached)
        builder.spend(len(nodes))
        forward.append((count, arcs_of(nodes, positions, states.searchsorted(reached))))
    # Going back, keep only the nodes that lead to acceptance, and renumber them. The last layer has one.
    useful = np.ones(len(states), bool) if accepts is None else accepts(states)
    numbers = np.zeros(len(states), np.int64)
    layers = []
    while forward:
        checkpoint()
        count, arcs = forward.pop()
        arcs = arcs[useful[arcs[:, 2]]]
        arcs[:, 2] = numbers[arcs[:, 2]]
        useful = np.bincount(arcs[:, 0], minlength=count) > 0
        numbers = np.cumsum(useful) - 1
        arcs[:, 0] = numbers[arcs[:, 0]]
        layers.append(builder.share(arcs))
    return layers[::-1]
