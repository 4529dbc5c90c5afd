from itertools import combinations

import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.portfolio.engines import Messages


@pytest.mark.parametrize("degree", [0, 3, 8])
def test_corners_are_the_lowest_vertices_of_the_triangles(degree):
    ends = random_graph(40, degree, 1).constraints[0].ends
    edges = {tuple(sorted(edge)) for edge in ends.tolist()}
    lowest = {three[0] for three in combinations(range(40), 3) if edges >= set(combinations(three, 2))}
    assert set(np.flatnonzero(Graph(ends, 40).triangle_corners(40))) == lowest
    assert not Graph(ends, 40).triangle_corners(1).any()


def test_only_reinforced_sweeps_on_a_large_sparse_graph_have_pins():
    def pinned(vertices, degree, reinforced=True):
        coloring = lower(random_graph(vertices, degree, 1).with_colors(3))
        engine = backend_for(coloring).engine(Messages(survey=True, reinforced=reinforced))
        assert coloring.choices.allowed.all()
        return np.count_nonzero(engine.allowed.reshape(-1, 3).sum(axis=1) == 1)

    assert 5 < pinned(60_000, 4.6) < 30
    assert pinned(60_000, 4.6, reinforced=False) == pinned(5000, 4.6) == pinned(60_000, 9) == 0


def test_pins_that_contradict_each_other_are_mended():
    """Vertices 0 and 3 are the first and fourth corner, so they are pinned alike, and they are neighbors."""
    cycles = [[corner, 4 + 2 * corner, 5 + 2 * corner] for corner in range(4)]
    extra = np.array([[0, 3], *(edge for cycle in cycles for edge in combinations(cycle, 2))])
    anchors = np.stack([np.arange(36) // 3, 100 + np.arange(36)], axis=1)  # So that none is peeled off.
    rest = random_graph(60_000, 4.4, 1).constraints[0].ends + 12
    graph = pmp_cli.from_edges(np.concatenate([extra, anchors, rest]))
    result = pmp_cli.solve(graph, colors=3, only=["psp"], attempts=8)
    assert result.stage == "psp+metropolis"
