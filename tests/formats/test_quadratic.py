"""Weighted graphs, QUBOs and Ising models, as other tools write them."""

import io

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from dimod.serialization import coo

from pmp_cli import InputError, from_edges, from_ising, from_qubo, read, solve

EDGES = [(0, 1, 2.5), (1, 2, -1.25), (0, 2, 4.0), (2, 3, 3.0), (1, 3, 0.5), (3, 4, 7.0), (0, 4, 1.0)]
GRAPH = nx.Graph()
GRAPH.add_weighted_edges_from(EDGES)
HEAVIEST = max(nx.cut_size(GRAPH, [v for v in GRAPH if side >> v & 1], weight="weight") for side in range(32))
FRAME = nx.to_pandas_edgelist(GRAPH)


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


FILES = {
    "networkx": written(lambda file: nx.write_weighted_edgelist(GRAPH, file)),
    "networkx attributes": written(lambda file: nx.write_edgelist(GRAPH, file)),
    "both directions": written(lambda file: nx.write_weighted_edgelist(GRAPH.to_directed(), file)),
    "pandas": FRAME.to_csv().encode(),
    "pandas, more columns": FRAME.assign(year=2020)[["weight", "source", "target", "year"]].to_csv().encode(),
    "decimal commas": FRAME.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n").encode(),
    "scipy": written(
        lambda file: scipy.io.mmwrite(file, nx.to_scipy_sparse_array(GRAPH), symmetry="general")
    ),
    "numpy": written(lambda file: scipy.io.mmwrite(file, nx.to_numpy_array(GRAPH))),
    "gset": b"5 7\n" + "".join(f"{a + 1} {b + 1} {w}\n" for a, b, w in EDGES).encode(),
    "dimacs": b"p edge 5 7\n" + "".join(f"e {a + 1} {b + 1} {w:g}\n" for a, b, w in EDGES).encode(),
}
OBJECTS = {
    "networkx": GRAPH,
    "triples": EDGES,
    "attributes": list(GRAPH.edges(data=True)),
    "scipy": nx.to_scipy_sparse_array(GRAPH),
    "numpy": nx.to_numpy_array(GRAPH),
    "rows of a frame": FRAME,
    "adjacency frame": nx.to_pandas_adjacency(GRAPH),
}


@pytest.mark.parametrize("source", [*FILES.values(), *OBJECTS.values()], ids=[*FILES, *OBJECTS])
def test_a_cut_has_the_weights_of_its_source(source):
    result = solve(source, problem="max-cut")
    assert (result.cost, result.optimal, result.warnings) == (HEAVIEST, True, ())


def test_parallel_edges_add_up():
    assert solve(b"a b 2\na b 3\nb c 1\n", problem="max-cut").cost == 6
    assert solve(nx.MultiGraph([(0, 1), (0, 1)]), problem="max-cut").cost == 2
    assert solve(from_edges([(0, 1), (1, 0), (1, 2), (2, 1)]), problem="max-cut").cost == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"a,b,1\nb,c,nan\nc,d,2\n", "2: expected a finite number for a weight, found 'nan'"),
        (b"source,target,weight\na,b,1\nb,c,\n", "3: expected"),
        (b"source,target,weight\na,b,\nb,c,\n", "2: expected"),
        (b"source,target,year\na,b,1990\nb,c,1991\n", "column 3 may hold the weights"),
        (b"p edge 2 2\ne 1 2 5\ne 2 1 6\n", "edge 1 2 has two weights, 5 and 6"),
        (b"p cnf 1 1\n1 0\n", "only a graph"),
    ],
)
def test_doubtful_weights_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, problem="max-cut", name="file")


@pytest.mark.parametrize("graph", [*map(read, FILES.values()), from_edges(GRAPH)])
def test_a_graph_that_lost_its_weights_is_not_cut(graph):
    with pytest.raises(InputError, match="without its weights"):
        solve(graph, problem="max-cut")


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_dimod_models_and_their_text(vartype):
    model = dimod.generators.gnp_random_bqm(9, 0.6, vartype, random_state=4)
    model = coo.loads(text := coo.dumps(model, vartype_header=True))
    lowest = dimod.ExactSolver().sample(model).first.energy
    for source in model, text.encode():
        result = solve(source)
        assert result.cost == pytest.approx(lowest) == model.energy(result.by_name)


def test_qbsolv_and_matrices_agree():
    matrix = np.array([[3.4, -2.2, 0], [0, -4.5, 6], [-1, 0, -2.1]])
    text = (
        b"c two triangles\np qubo 0 3 3 3\n0 0 3.4\n1 1 -4.5\n2 2 -2.1\nc couplers\n0 1 -2.2\n1 2 6\n0 2 -1\n"
    )
    sources = [
        text,
        *map(from_qubo, (matrix, matrix.tolist(), scipy.sparse.csr_array(matrix), pd.DataFrame(matrix))),
    ]
    assert [(result.cost, result.assignment) for result in map(solve, sources)] == [(-4.5, [0, 1, 0])] * 5
    assert solve(from_qubo({("a", "b"): -1, ("c", "c"): 1})).by_name == {"a": 1, "b": 1, "c": 0}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"p qubo 0 2 1 1\n0 0 1\n0 2 1\n", "3: expected a variable from 0 to 1, found '2'"),
        (b"p qubo 0 2 1 1\n0 0 1\n", "only 1"),
        (b"p qubo 0 2\n", "1: expected 'p qubo"),
        (b"p qubo 0 2 1 0\n0 0\n", "2: expected 'I J WEIGHT'"),
        (b"p qubo 0 2 1 0\n0 0 inf\n", "2: expected a finite number"),
        (b"p qubo 0 2 2 0\n0 0 1e308\n1 1 1e308\n", "too large"),
        (b"# vartype=INTEGER\n0 0 1\n", "1: the vartype"),
    ],
)
def test_a_bad_qubo_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name="file")


def test_bad_objects_are_refused():
    for make in (
        lambda: from_qubo([[1, 2, 3]]),
        lambda: from_qubo([[np.nan]]),
        lambda: from_qubo({0: 1}),
        lambda: from_ising({}, {(0, 0): 1}),
    ):
        with pytest.raises(InputError):
            make()
