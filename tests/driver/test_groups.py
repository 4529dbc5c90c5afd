"""Colorings of edges, of columns and at distance 2, checked with NetworkX and SciPy."""

import io
import json
from functools import reduce

import networkx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite
from scipy.optimize._numdiff import group_columns

import pmp_cli
from pmp_cli.coloring.edges import color_edges
from pmp_cli.coloring.presolve import first_fit as greedy
from pmp_cli.driver.inputs import graph_of
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model import groups
from tests.cli.processes import TINY, TRIANGLE, pmp, write

WIDE = "%%MatrixMarket matrix coordinate real general\n2 3 4\n1 1 5\n1 2 0\n2 2 1\n2 3 1\n"


def proper(graph, colors):
    return all(colors[a] != colors[b] for a, b in graph.edges)


def test_the_first_edge_coloring_takes_one_color_more_than_the_degree_at_most():
    for seed in range(200):
        size, bipartite = 4 + seed % 20, seed % 4 == 0
        graph = networkx.gnp_random_graph(size, 0.3 + seed % 8 / 10, seed)
        edges = [(a, b) for a, b in graph.edges if not bipartite or (a + b) % 2]
        ends = np.random.default_rng(seed).permutation(np.array(edges, np.int32).reshape(-1, 2))
        colors = color_edges(ends)
        assert (
            len({(end, color) for pair, color in zip(ends.tolist(), colors, strict=True) for end in pair})
            == ends.size
        )
        assert colors.min(initial=0) == 0
        assert colors.max(initial=-1) < np.bincount(ends.ravel()).max(initial=0) + (not bipartite)


@pytest.mark.parametrize(
    ("graph", "index"),
    [
        (networkx.petersen_graph(), 4),
        (networkx.complete_graph(8), 7),
        (networkx.complete_graph(21), 21),
        (networkx.grid_2d_graph(5, 6), 4),
        (networkx.random_regular_graph(5, 40, 1), 5),
        (networkx.empty_graph(3), 0),
    ],
)
def test_the_chromatic_index(graph, index):
    colors = pmp_cli.color(graph, coloring="edges")
    assert proper(networkx.line_graph(graph), colors) and len(colors) == graph.number_of_edges()
    result = pmp_cli.solve(graph, coloring="edges")
    assert (result.colors, result.optimal) == (index, True)
    if index:
        assert pmp_cli.solve(graph, coloring="edges", colors=index - 1).status == "unsatisfiable"


@pytest.mark.parametrize("seed", range(4))
def test_distance_2_is_a_coloring_of_the_square(seed, monkeypatch):
    monkeypatch.setattr(groups, "VISITS_AT_ONCE", 7)
    square = networkx.power(graph := networkx.gnm_random_graph(20, 24, seed), 2)
    colors = pmp_cli.color(graph, coloring="distance-2")
    assert proper(square, colors) and max(colors.values()) + 1 == pmp_cli.solve(square).colors


def matrices():
    for width in 1, 3, 8:
        yield sparse.diags_array([1.0] * width, offsets=range(-2, width - 2), shape=(90, 100))
    line = sparse.diags_array([1.0] * 3, offsets=(-1, 0, 1), shape=(12, 12))
    yield from (sparse.kronsum(line, line), sparse.kron(line, line))
    for seed, shape in enumerate([(100, 100), (40, 150), (200, 50)]):
        yield sparse.csr_array(np.random.default_rng(seed).random(shape) < 0.04)


@pytest.mark.parametrize("matrix", list(matrices()))
def test_columns_take_no_more_colors_than_in_scipy(matrix):
    colors = np.array(list(pmp_cli.color(matrix, coloring="columns", attempts=3).values()))
    assert ((matrix.toarray() != 0) @ np.eye(colors.max() + 1)[colors]).max() <= 1
    assert colors.max() <= group_columns(matrix).max()


def star_stencil(sides, reach=1):
    offsets = range(-reach, reach + 1)
    lines = [sparse.diags_array([1.0] * len(offsets), offsets=offsets, shape=(side, side)) for side in sides]
    return reduce(sparse.kronsum, lines).tocsr()


@pytest.mark.parametrize(
    ("sides", "reach", "colors"),
    [((30, 17), 1, 5), ((9, 12, 7), 1, 7), ((40, 25), 2, 10), ((20, 21, 22), 1, 7)],
)
@pytest.mark.parametrize("coloring", ["columns", "rows"])
def test_a_stencil_on_a_grid_gets_a_periodic_coloring(sides, reach, colors, coloring):
    matrix = star_stencil(sides, reach)
    result = pmp_cli.solve(matrix, coloring=coloring, colors=colors)
    assert result.stage == "periodic"
    assert ((matrix != 0) @ np.eye(colors)[result.values - 1]).max() == 1


def test_a_grid_with_one_stray_entry_is_left_to_the_search():
    matrix = star_stencil((12, 13, 14)).tolil()
    periodic = pmp_cli.solve(matrix, coloring="columns")
    assert (periodic.cost, periodic.optimal) == (7, True)
    matrix[0, np.flatnonzero(periodic.values == periodic.values[0])[-1]] = 1
    result = pmp_cli.solve(matrix, coloring="columns", attempts=1)
    assert result.solved and result.stage != "periodic"


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("shape", [(3, 7), (7, 3), "symmetric"])
def test_a_file_from_scipy_has_the_conflicts_of_its_matrix(form, shape):
    pattern = np.random.default_rng(1).random((7, 7) if shape == "symmetric" else shape) < 0.3
    matrix = 1.0 * (pattern | pattern.T if shape == "symmetric" else pattern)
    mmwrite(file := io.BytesIO(), form(matrix))
    [conflicts] = pmp_cli.read(file.getvalue(), coloring="columns").constraints
    assert sorted(conflicts.ends.tolist()) == np.argwhere(np.triu(matrix.T @ matrix, 1)).tolist()


def test_the_check_does_not_trust_the_conflict_graph(monkeypatch):
    monkeypatch.setattr(groups.Groups, "ends", np.empty((0, 2), np.int32))
    with pytest.raises(AssertionError, match="at most two edges apart"):
        pmp_cli.solve(networkx.cycle_graph(5), coloring="distance-2")


@pytest.mark.parametrize("coloring", ["edges", "distance-2", "columns", "rows"])
def test_conflicts_that_no_search_needs_are_never_listed(coloring, monkeypatch):
    monkeypatch.setattr(groups.Groups, "ends", None)
    star = pmp_cli.from_edges(np.stack([np.zeros(20_000, int), np.arange(1, 20_001)], axis=1))
    matrix = np.ones((1, 20_000))
    found = pmp_cli.color({"columns": matrix, "rows": matrix.T}.get(coloring, star), coloring=coloring)
    assert len(set(found.values())) == len(found) >= 20_000


def test_with_too_many_conflicts_the_first_coloring_stands(monkeypatch):
    monkeypatch.setenv("PMP_MAX_CONFLICTS", "4")
    ring = np.eye(5) + np.roll(np.eye(5), 1, axis=1)
    result = pmp_cli.solve(ring, coloring="columns")
    assert (result.cost, result.bound) == (3, 2) and "PMP_MAX_CONFLICTS" in result.warnings[0]
    assert "PMP_MAX_CONFLICTS" in pmp_cli.solve(ring, coloring="columns", colors=2).error
    monkeypatch.setenv("PMP_MAX_CONFLICTS", "5")  # Each pair counts once, however many rows it meets in.
    assert pmp_cli.solve(np.vstack([ring] * 9), coloring="columns").optimal


@pytest.mark.parametrize("seed", range(10))
def test_rows_are_the_columns_of_the_transpose(seed):
    matrix = np.random.default_rng(seed).random((9, 14)) < 0.25
    rows = pmp_cli.color(matrix, coloring="rows")
    assert rows == pmp_cli.color(matrix.T, coloring="columns")
    assert all(len({rows[row] for row in np.flatnonzero(column)}) == column.sum() for column in matrix.T)
    entries = "".join(f"{row + 1} {column + 1}\n" for row, column in np.argwhere(matrix))
    text = f"%%MatrixMarket matrix coordinate pattern general\n9 14 {matrix.sum()}\n{entries}"
    assert pmp_cli.solve(text.encode(), coloring="rows").cost == max(rows.values()) + 1


def test_first_fit_on_groups_is_that_on_their_pairs():
    matrix = np.random.default_rng(0).random((30, 400)) < 0.3
    [block] = graph_of(matrix, None, "columns").constraints
    order, meets = np.random.default_rng(1).permutation(400).astype(np.int32), matrix.T @ matrix
    assert sorted(map(tuple, block.ends.tolist())) == list(zip(*np.nonzero(np.triu(meets, 1)), strict=True))
    colors = block.first_fit(order)
    assert colors.max() > 128 and (colors == greedy(Graph(block.ends, 400), order)).all()


@pytest.mark.parametrize(
    ("text", "coloring", "cause"),
    [
        (TINY, "edges", "only a graph"),
        (TRIANGLE, "columns", "only a Matrix Market file"),
        (WIDE, "edges", "not square"),
        (WIDE.replace("2 3 1\n", "3 1 1\n"), "columns", "a row from 1 to 2"),
        (WIDE.replace("2 3 1\n", "1 4 1\n"), "columns", "a column from 1 to 3"),
        (TRIANGLE + "f 1 1 2\n", "edges", "lists of colors"),
    ],
)
def test_what_has_no_such_coloring(text, coloring, cause):
    with pytest.raises(pmp_cli.InputError, match=cause):
        pmp_cli.solve(text.encode(), coloring=coloring)


@pytest.mark.parametrize("form", ["text", "json"])
def test_edges_with_odd_labels_come_back_through_verify(form, tmp_path):
    path = write(tmp_path / "roads.csv", 'source,target\nNew York,Rome\nRome,"""x"\nOslo,Rome\n')
    answer = pmp("solve", path, "--coloring", "edges", "--format", form).stdout
    if form == "json":
        assert json.loads(answer)["assignment"][0][:2] == ["New York", "Rome"]
    checked = pmp("verify", path, input=answer)
    assert checked.stdout.startswith("invalid") and "--coloring edges" in checked.stdout
    assert pmp("verify", path, "--coloring", "edges", input=answer).stdout == "valid\n"


@pytest.mark.parametrize(
    ("text", "coloring", "answer", "fault"),
    [
        (
            TRIANGLE,
            "edges",
            "v 2 1 1\nv 1 3 2\nv 3 2 2",
            "edges 1-3 and 2-3 meet at vertex 3, and both have color 2",
        ),
        (TRIANGLE, "edges", "v 1 2 1\nv 1 3 2", "edge 2-3 has no color"),
        (
            "p edge 3 2\ne 1 2\ne 2 3\n",
            "distance-2",
            "v 1 2 1",
            "vertices 1 and 3 are at most two edges apart",
        ),
        (WIDE, "columns", "v 1 1 2", "columns 1 and 2 have an entry in row 1"),
    ],
)
def test_verify_names_the_clash(text, coloring, answer, fault, tmp_path):
    checked = pmp("verify", write(tmp_path / "problem", text), "--coloring", coloring, input=answer)
    assert checked.returncode == 1 and checked.stdout.startswith(f"invalid: {fault}")
