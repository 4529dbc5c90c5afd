import networkx
import numpy as np
import pytest

from pmp_cli.errors import InputError
from pmp_cli.integrations.coloring import color
from tests.cli.processes import ROOT

RING = [(9, 3), (3, 5), (5, 1), (1, 7), (7, 9)]


def assert_three_colors(coloring, edges, nodes):
    assert coloring.keys() == set(nodes) and set(coloring.values()) == {0, 1, 2}
    assert all(coloring[a] != coloring[b] for a, b in edges)


@pytest.mark.parametrize("build", [list, iter, np.array, networkx.Graph, networkx.MultiDiGraph])
def test_the_nodes_are_the_callers_own(build):
    assert_three_colors(color(build(RING)), RING, [1, 3, 5, 7, 9])


def test_labels_of_any_kind_and_no_nodes_at_all():
    edges = [("a", (1, 2)), ((1, 2), 0), (0, "a")]
    assert_three_colors(color(edges), edges, ["a", (1, 2), 0])
    assert color(networkx.Graph()) == color([]) == {}


def test_igraph():
    assert_three_colors(color(pytest.importorskip("igraph").Graph(11, RING)), RING, range(11))


def test_sparse_matrices():
    sparse = pytest.importorskip("scipy.sparse")
    assert_three_colors(color(sparse.csr_array((np.ones(5), np.array(RING).T), (11, 11))), RING, range(11))
    with pytest.raises(InputError, match="not square"):
        color(sparse.csr_array((2, 3)))


def test_too_few_colors_give_none():
    assert color(RING, 2, attempts=1) is None


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (5, "not int"),
        ([(1, 2, 3)], "not a pair"),
        ([([], 1)], "hashable"),
        (ROOT / "instances/example.cnf", "only a graph"),
    ],
)
def test_what_is_no_graph(graph, cause):
    with pytest.raises(InputError, match=cause):
        color(graph)


def test_parallel_edges_get_colors_of_their_own():
    graph = networkx.MultiGraph(["ax", "ax", "ax", "ay", "bx", "by", "by"])
    coloring = color(graph, coloring="edges")
    assert len(set(coloring.values())) == 4
    for node in graph:
        assert len({coloring[edge] for edge in graph.edges(node, keys=True)}) == graph.degree(node)


def test_stored_zeros_count_but_the_padding_of_blocks_does_not():
    sparse = pytest.importorskip("scipy.sparse")
    band = sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(12, 12))
    zeros = sparse.dia_array(([[0.0] * 12, [1.0] * 12, [1.0] * 12], [-1, 0, 1]), shape=(12, 12))
    for matrix in band, zeros, sparse.kron(band, sparse.eye_array(2)):
        assert len(set(color(matrix, coloring="columns").values())) == 3


def test_the_warnings_of_the_reader_reach_the_caller(tmp_path):
    (path := tmp_path / "a.csv").write_text("source,target\nAnn,Bo\nBo,ann\n")
    with pytest.warns(RuntimeWarning, match="two vertices"):
        assert len(color(path)) == 3
