"""A direct encoding as factors for the general engine."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.csp.presolve.consistency import enforce
from pmp_cli.csp.presolve.packing import pack
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.elimination import components
from pmp_cli.model.domains import Domains
from pmp_cli.model.factors import DenseFactor, DiagramFactor, DistinctFactor, Lowering
from pmp_cli.model.network import Network
from pmp_cli.model.problems import Coloring
from pmp_cli.sat.recovery.direct import DirectEncoding, distinct_pairs
from pmp_cli.sat.recovery.tuning import TUNING
from pmp_cli.stopping import checkpoint


def tables(encoding: DirectEncoding) -> Network | None:
    """One table for all the clauses on a set of variables. None if there are too many. Raises `Refuted`."""
    owners, offsets, sizes = encoding.owners, encoding.offsets, np.diff(encoding.offsets)
    ends = owners[encoding.conflicts]
    keys = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
    order = np.argsort(keys)
    bounds = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
    firsts = ends[order[bounds[:-1]]]
    if len(firsts) + encoding.others.count > TUNING.most_factors:
        return None
    if sizes[firsts].prod(axis=1).sum() > TUNING.largest_table * TUNING.most_factors // 4:
        return None
    positions = (encoding.conflicts - offsets[ends])[order]
    allowed: dict[tuple[int, ...], Bools] = {}
    for (a, b), (begin, end) in zip(firsts.tolist(), pairwise(bounds.tolist()), strict=True):
        checkpoint()
        allowed[a, b] = np.ones((sizes[a], sizes[b]), bool)
        allowed[a, b][positions[begin:end, 0], positions[begin:end, 1]] = False
    lowering = _lowering(sizes)
    for clause in encoding.tests():
        checkpoint()
        failing: dict[int, Bools] = {}  # By variable and position: whether its literals are all false.
        for value, taken in sorted(clause):
            variable = int(owners[value])
            fails = (lowering.domains[variable] == value - offsets[variable]) != taken
            failing[variable] = failing.get(variable, True) & fails
        scope, shape = tuple(failing), [len(fails) for fails in failing.values()]
        if math.prod(shape) > TUNING.largest_table:
            lowering.add(DiagramFactor(scope, _layers(list(failing.values()))))
        else:
            allowed.setdefault(scope, np.ones(shape, bool))[np.ix_(*failing.values())] = False
    for scope, table in allowed.items():
        lowering.add(DenseFactor(scope, table))
    return enforce(pack(lowering, encoding.variables))


def all_different(coloring: Coloring) -> Network | None:
    """A list coloring as the rows and columns of a Latin square or the like. Raises `Refuted`.

    Edges that share a triangle are in one *line*, whose vertices must each be joined or share no color. The
    network has one more variable, which is fixed. It makes even a line of two an allDifferent factor.
    """
    lists, ends = coloring.choices.allowed.reshape(-1, coloring.colors), coloring.ends
    vertices, labels = len(lists), np.arange(1, coloring.colors + 1)
    numbers = np.full((vertices, vertices), -1, np.int32)
    numbers[ends, ends[:, ::-1]] = np.arange(len(ends))[:, None]
    joined = numbers >= 0
    edges, thirds = np.nonzero(joined[ends[:, 0]] & joined[ends[:, 1]])
    sides = np.stack([edges.astype(np.int32), numbers[ends[edges, 0], thirds]], axis=1)
    lines = components(sides, len(ends))
    members = distinct_pairs(np.repeat(lines, 2), ends.reshape(-1) + len(ends))
    if len(members) > len(ends):  # The lines are too short to say much more than the edges.
        return None
    lowering = Lowering(
        Domains([labels, labels[:1] * 0], (np.arange(vertices + 1) == vertices).astype(np.int32))
    )
    lowering.allowed.update(enumerate(lists))
    for line in np.split(members[:, 1] - len(ends), np.flatnonzero(np.diff(members[:, 0])) + 1):
        checkpoint()
        if np.triu(lists[line] @ lists[line].T & ~joined[np.ix_(line, line)], 1).any():
            return None
        scope = [*line.tolist(), vertices]
        lowering.add(DistinctFactor(scope, [lowering.domains[vertex] for vertex in scope]))
    return enforce(pack(lowering, vertices))


def can_differ(labels: list[Int64s]) -> bool:
    """False only if no choice of one label from each array has them all different."""
    lowering = _lowering(np.array([len(array) for array in labels]))
    lowering.add(DistinctFactor(range(len(labels)), labels))
    try:
        enforce(pack(lowering, len(labels)))
    except Refuted:
        return False
    return True


def _lowering(sizes: Int64s) -> Lowering:
    distinct, which = np.unique(sizes, return_inverse=True)
    return Lowering(Domains([np.arange(size) for size in distinct], which.astype(np.int32)))


def _layers(failing: list[Bools]) -> list[Int32s]:
    """A clause as a diagram, whose node 1 says that it holds already."""
    layers = []
    for depth, fails in enumerate(failing):
        arcs = [
            (node, at, node or not fail) for node in range(1 + (depth > 0)) for at, fail in enumerate(fails)
        ]
        if depth == len(failing) - 1:
            arcs = [(node, at, False) for node, at, holds in arcs if holds]
        layers.append(np.array(arcs, np.int32))
    return layers
