"""What other libraries hold is read as the graph that they mean, or it is refused."""

import io

import networkx
import numpy as np
import pytest

from pmp_cli import color, from_clauses, from_edges, read, solve
from pmp_cli.errors import InputError
from pmp_cli.formats.memory.graphs import from_labeled_edges
from tests.formats.contents import labeled_edges_of

SPARSE_FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]
SQUARE = networkx.to_numpy_array(networkx.cycle_graph(4))
PAW = networkx.Graph([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])


def pairs(edges):
    return {frozenset(edge) for edge in edges}


def held(thing):
    graph = from_labeled_edges(thing)
    return set(graph.notation.names), labeled_edges_of(graph)


def meant(matrix):
    return set(range(len(matrix))), pairs((a, b) for a, b in np.argwhere(matrix).tolist() if a != b)


@pytest.fixture
def sparse():
    return pytest.importorskip("scipy.sparse")


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize("layout", SPARSE_FORMATS)
def test_every_sparse_format(sparse, layout):
    padded = sparse.kron(sparse.identity(2), SQUARE, "bsr")
    scattered = sparse.csr_array(np.random.default_rng(0).random((12, 12)) < 0.2)
    banded = sparse.diags_array([[1.0, 0, 2, 0], [0.0, 3, 0]], offsets=[1, -2])
    for matrix in (padded, scattered, banded, sparse.csr_matrix(scattered), scattered.tobsr((3, 3))):
        assert held(matrix.asformat(layout)) == meant(matrix.toarray())
    assert set(color(padded.asformat(layout), 2).values()) == {0, 1}


def test_blocks_of_any_shape_are_padded(sparse):
    assert held(sparse.bsr_array(SQUARE, blocksize=(1, 2))) == meant(SQUARE)


def test_a_stored_zero_is_refused_where_it_matters(sparse):
    path = sparse.coo_array(([1, 1, 0, 0], ([0, 1, 1, 2], [1, 2, 0, 2])))
    assert held(path) == meant(path.toarray())
    for values, rows, columns in (([1, 0], [0, 0], [1, 2]), ([1, 1, -1], [0, 0, 0], [1, 2, 2])):
        matrix = sparse.coo_array((values, (rows, columns)), shape=(3, 3))
        with pytest.raises(InputError, match=r"stores a 0 at \(0, 2\).*matrix != 0"):
            color(matrix)
        assert matrix.nnz == len(values)
        assert held(matrix != 0) == meant(matrix.toarray())


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_padding_in_a_file_is_refused(sparse, symmetry):
    matrix = sparse.kron(sparse.identity(2), SQUARE, "bsr")
    pytest.importorskip("scipy.io").mmwrite(file := io.BytesIO(), matrix, symmetry=symmetry)
    with pytest.raises(InputError, match=r"pad a block.*--input-format mtx"):
        read(file.getvalue())
    assert read(file.getvalue(), "mtx").kinds["not-equal"] == 12


@pytest.mark.parametrize(
    "matrix",
    [
        SQUARE,
        SQUARE > 0,
        np.triu(SQUARE) * 2.5,
        1 - np.eye(3, dtype=int),
        np.array([[0, 1], [1, 0]]),
        np.eye(2, dtype=bool),
        np.zeros((1, 1)),
        np.zeros((5, 5)),
    ],
)
def test_a_square_array_is_an_adjacency_matrix(matrix):
    assert held(matrix) == meant(matrix)


def test_two_rows_may_be_two_edges():
    assert held(np.array([[0, 1], [1, 2]])) == ({0, 1, 2}, pairs([(0, 1), (1, 2)]))
    assert from_edges(np.array([[0, 5], [5, 0]])).variables == 6


@pytest.mark.parametrize(
    ("thing", "cause"),
    [
        (np.zeros((2, 2), int), "two edges or a matrix"),
        (np.array([[0, 5], [5, 0]]), "two edges or a matrix"),
        (np.array([[1, 2, 5], [2, 3, 5], [3, 1, 5]]), "three edges with weights"),
        (np.array([[0, 1, 2], [1, 2, 0]]), "transpose"),
        (np.where(SQUARE, 1, np.inf), "holds inf"),
        (np.ma.masked_equal(SQUARE, 0), "masked"),
        (np.array([[0, 1], [1, np.nan], [2, np.nan]]), "NaN"),
        (SQUARE.tolist(), "NumPy array"),
        (networkx.grid_2d_graph(2, 2).adj, "not AdjacencyView"),
    ],
)
def test_an_error_says_what_to_pass(thing, cause):
    with pytest.raises(InputError, match=cause):
        color(thing)


@pytest.mark.parametrize("kind", ["PyGraph", "PyDiGraph"])
def test_rustworkx_nodes_go_by_their_indices(kind):
    graph = getattr(pytest.importorskip("rustworkx"), kind)()
    graph.add_nodes_from([[]] * 6)
    graph.add_edges_from_no_data([(0, 1), (0, 2), (2, 4), (4, 0), (4, 0)])
    graph.remove_node(1)
    assert held(graph) == ({0, 2, 3, 4, 5}, pairs([(0, 2), (2, 4), (0, 4)]))
    assert color(graph).keys() == solve(graph).by_name.keys() == {0, 2, 3, 4, 5}


def test_data_frames(pandas):
    edges = networkx.to_pandas_edgelist(PAW)
    adjacency = networkx.to_pandas_adjacency(PAW)
    frames = [edges, edges.assign(w=2)[["w", "target", "source"]], pandas.DataFrame(list(PAW.edges))]
    for frame in (*frames, adjacency, adjacency[::-1], adjacency > 0, PAW.edges):
        assert held(frame) == (set(PAW), pairs(PAW.edges))
    assert held(pandas.DataFrame(SQUARE)) == meant(SQUARE)
    assert held(pandas.DataFrame([(5, 6), (6, 7)])) == ({5, 6, 7}, pairs([(5, 6), (6, 7)]))
    assert from_edges(pandas.DataFrame({"a": [0, 1, 4], "b": [1, 2, 0]})).variables == 5


def test_data_frames_that_are_refused(pandas):
    with pytest.raises(InputError, match="two columns"):
        color(pandas.DataFrame({"a": [1], "b": [2], "c": [3]}))
    with pytest.raises(InputError, match="row 1 of the data frame lacks an end"):
        color(pandas.DataFrame({"a": ["x", "y"], "b": ["y", None]}))
    for function in (solve, from_clauses):
        with pytest.raises(InputError, match="to_numpy"):
            function(pandas.DataFrame([[1, 2]], columns=[(1, 2), (3, 4)]))
