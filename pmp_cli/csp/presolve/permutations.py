"""Latin squares and their kin, recovered from pairs of not-equal constraints.

A clique with as many variables as values uses every value. As one allDifferent it tells BP and propagation
so, and on quasigroup completion BP then needs a small fraction of the sweeps.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Bools, Int32s, offsets_of
from pmp_cli.csp.presolve.specialization import as_coloring
from pmp_cli.model.network import Kind, Network
from pmp_cli.stopping import checkpoint

FEWEST_VALUES = 5  # With fewer, the pairs say nearly as much and the vector kernels are faster.


def as_permutations(network: Network) -> Network | None:
    """The network as allDifferent factors, if it is all not-equal and such cliques cover its free variables.

    The choices must be arc consistent. Entailed factors should still be there, as they complete the cliques.
    """
    coloring = as_coloring(network)
    if coloring is None or coloring.colors < FEWEST_VALUES:
        return None
    lists = coloring.choices.allowed.reshape(-1, coloring.colors)
    free = lists.sum(axis=1) > 1
    cliques = _cover(coloring.ends[free[coloring.ends].all(axis=1)], lists)
    if not cliques:
        return None
    values, labels = np.unique(network.choices.values, return_inverse=True)
    scope = np.concatenate(cliques).astype(np.int32)
    return replace(
        network,
        kinds=np.full(len(cliques), Kind.DISTINCT, np.int32),
        starts=offsets_of(np.array([len(clique) for clique in cliques], np.int64)),
        bounds=np.tile(np.array([0, len(values)], np.int64), (len(cliques), 1)),
        scope=scope,
        data=network.choices.offsets[scope],
        labels=labels,
    )


def _cover(ends: Int32s, lists: Bools) -> list[list[int]] | None:
    """Grow a clique greedily around each edge not yet covered, and give up at one with a value to spare."""
    degrees = np.bincount(ends.ravel(), minlength=len(lists))
    if ((degrees > 0) & (degrees + 1 < lists.sum(axis=1))).any():
        return None
    neighbors: dict[int, set[int]] = {}
    for a, b in ends.tolist():
        checkpoint()
        neighbors.setdefault(a, set()).add(b)
        neighbors.setdefault(b, set()).add(a)
    cliques: list[list[int]] = []
    memberships: dict[int, set[int]] = {vertex: set() for vertex in neighbors}
    room = 2 * len(ends)  # The cliques may not be larger than the pairs that they replace.
    for a, b in ends.tolist():
        if memberships[a].isdisjoint(memberships[b]):
            checkpoint()
            clique, candidates = [a, b], neighbors[a] & neighbors[b]
            while candidates:
                clique.append(min(candidates))
                candidates &= neighbors[clique[-1]]
            room -= len(clique)
            if room < 0 or len(clique) < lists[clique].any(axis=0).sum():
                return None
            for vertex in clique:
                memberships[vertex].add(len(cliques))
            cliques.append(sorted(clique))
    return cliques
