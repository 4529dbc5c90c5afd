import networkx
import numpy as np
import pytest

from pmp_cli.coloring.presolve import Core, checked_clique, find_clique
from pmp_cli.kernels.coloring.graph import EvictionWalk, Graph
from tests.small_graphs import conflicts, ends_of, gnp, neighbors_of


def follows_dsatur(neighbors, colors):
    """Whether some way of breaking ties makes plain DSATUR give these colors."""

    def completes(left):
        seen = {v: {colors[u] for u in neighbors[v] - left} for v in left}
        rank = {v: (len(seen[v]), len(neighbors[v])) for v in left}
        highest = max(rank.values(), default=None)
        return not left or any(
            rank[v] == highest
            and colors[v] == min(set(range(len(colors))) - seen[v])
            and completes(left - {v})
            for v in left
        )

    return completes(set(range(len(colors))))


@pytest.mark.parametrize("seed", range(6))
def test_dsatur_is_the_published_rule(seed):
    # The last vertices have few neighbors, whose colors lie far above their degrees.
    fringe = np.random.default_rng(seed).integers(40, size=(8, 3))
    ends = ends_of(
        [*gnp(40, 0.4 + seed / 10, seed).tolist(), *((40 + v, u) for v in range(8) for u in fringe[v])]
    )
    assert follows_dsatur(neighbors_of(ends, 48), Graph(ends, 48).dsatur().tolist())


def test_dsatur_takes_graphs_without_edges():
    assert Graph(ends_of([]), 0).dsatur().tolist() == []
    assert Graph(ends_of([]), 3).dsatur().tolist() == [0, 0, 0]


@pytest.mark.parametrize("density", [0.1, 0.5, 0.8])
def test_the_clique_search_finds_a_largest_clique(density):
    ends = gnp(40, density, 1)
    largest = max(map(len, networkx.find_cliques(networkx.Graph(ends.tolist()))))
    assert len(find_clique(ends, 40, 10**6)) == largest


@pytest.mark.parametrize("members", [[0, 1, 2], [0, 0]])
def test_a_false_clique_is_caught(members):
    with pytest.raises(AssertionError, match="not a clique"):
        checked_clique(Graph(ends_of([(0, 1), (1, 2)]), 3), np.array(members, np.int32))


def test_a_core_is_the_k_core_and_its_colorings_extend():
    ends = gnp(200, 0.035, 1)
    whole = Graph(ends, 200)
    core = Core(whole, whole.smallest_last(), 4)
    expected = networkx.k_core(networkx.Graph(ends.tolist()), 4)
    assert 0 < core.vertices < 200 and set(core.members.tolist()) == set(expected)
    assert len(core.ends) == expected.number_of_edges()
    sample = core.graph.dsatur()
    colors = core.extend(2 * sample)
    assert conflicts(ends, colors) == 0 and set(colors.tolist()) == set(range(max(4, sample.max() + 1)))


def test_bad_arrays_are_refused():
    graph = Graph(ends_of([(0, 1)]), 2)
    for call in (
        lambda: Graph(np.array([[1, 1]], np.int32), 2),
        lambda: graph.induced(np.zeros(3, np.int32)),
        lambda: graph.squeeze(np.array([0, 3], np.int32), 2),
        lambda: graph.greedy_clique(np.array([2], np.int32)),
        lambda: EvictionWalk(graph, 2, 1, np.ones(2, np.int32), np.ones((2, 3), np.uint8)),
        lambda: EvictionWalk(graph, 2, 1, np.zeros(2, np.int32)),
        lambda: EvictionWalk(graph, 2, 1, np.ones(2, np.int32)).best(),
    ):
        with pytest.raises(ValueError, match="kernel input"):
            call()
