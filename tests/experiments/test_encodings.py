from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from click.testing import CliRunner

import pmp_cli
from pmp_cli.cli.generate import command
from pmp_cli.errors import InputError
from pmp_cli.experiments import generators
from pmp_cli.formats import read


def generated(tmp_path, arguments):
    path = tmp_path / "instance"
    CliRunner().invoke(command, [*arguments.split(), "-o", str(path)], catch_exceptions=False)
    return read(path.read_bytes())


def count(graph):
    return sum(result.assignment is not None for result in pmp_cli.solutions(graph, 100))


@pytest.mark.parametrize("family", ["naesat", "xorsat"])
def test_clauses_have_as_many_solutions_as_the_native_form(family, tmp_path):
    arguments = f"{family} -k 4 -n 7 --alpha 0.8 --planted --encoding"
    native, clauses = (generated(tmp_path, f"{arguments} {name}") for name in ("native", "clauses"))
    counts = [
        sum(not any(graph.violations(np.array(values))) for values in product((0, 1), repeat=7))
        for graph in (native, clauses)
    ]
    assert 0 < counts[0] == counts[1] < 2**7


@pytest.mark.parametrize("encoding", ["pairwise", "sequential", "ladder"])
def test_exactly_one_keeps_the_number_of_solutions(encoding, tmp_path):
    assert count(generated(tmp_path, f"coloring -n 3 --alpha 2 -k 4 --encoding {encoding}")) == 4 * 3 * 2
    assert count(generated(tmp_path, f"latin -n 3 --holes 9 --encoding {encoding}")) == 12
    assert count(generated(tmp_path, f"pigeonhole -n 3 --encoding {encoding}")) == 0


def test_the_other_forms(tmp_path):
    assert count(generated(tmp_path, "coloring -n 2 --alpha 1 -k 3 --encoding multivalued")) == 12
    assert count(generated(tmp_path, "pigeonhole -n 3 --encoding native")) == 0
    forms = ("native", "multivalued", "pairwise")
    assert (
        len({count(generated(tmp_path, f"latin -n 5 --holes 17 --encoding {name}")) for name in forms}) == 1
    )


def test_costs_on_a_complete_graph(tmp_path):
    assert pmp_cli.solve(generated(tmp_path, "maxcut -n 5 --degree 4")).cost == 10 - 6
    assert pmp_cli.solve(generated(tmp_path, "independent-set -n 5 --degree 4")).cost == 4


@pytest.mark.parametrize(("n", "degree"), [(1, 0), (2, 1), (4, 3), (9, 8), (10, 3), (30, 20), (500, 20)])
def test_regular_graphs_are_simple_and_regular(n, degree):
    for seed in range(5):
        ends = generators.regular_graph(n, degree, seed)
        assert len({frozenset(edge) for edge in ends.tolist() if edge[0] != edge[1]}) == n * degree // 2
        assert (np.bincount(ends.reshape(-1), minlength=n) == degree).all()


def test_every_latin_square_of_order_three_is_drawn():
    drawn = Counter(tuple(map(tuple, generators.latin_square(3, 0, seed).tolist())) for seed in range(200))
    squares = product(permutations(range(3)), repeat=3)
    assert set(drawn) == {rows for rows in squares if all(len(set(c)) == 3 for c in zip(*rows, strict=True))}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("maxcut -n 5 --degree 3", "no graph of 5 vertices"),
        ("latin -n 3 --holes 10", "too few for 10 holes"),
        ("naesat -k 1 -n 5 --alpha 1 --planted", "k must be"),
        ("coloring -n 5 --alpha 1 --encoding ladder", "needs the number of colors"),
        ("coloring -n 5 --alpha 1 -k 3", "holds no number of colors"),
    ],
)
def test_refusals(arguments, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        generated(tmp_path, arguments)
