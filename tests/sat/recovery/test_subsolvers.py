import random
from collections import Counter

import pytest

import pmp_cli
from pmp_cli.experiments import encodings, generators
from tests import encoded, formulas

MOST_MODELS = 30


@pytest.mark.parametrize("family", encoded.FAMILIES)
def test_status_agrees_with_brute_force(family):
    seen = Counter()
    for seed in range(40):
        clauses, variables = encoded.case(random.Random(seed), family)
        result = pmp_cli.solve(encoded.graph_of(clauses, variables), seed=seed, stats=True)
        assert result.status == ("satisfiable" if encoded.satisfiable(clauses) else "unsatisfiable"), seed
        seen[bool(result.statistics.structure)] += 1
    assert seen[True] > 5


@pytest.mark.parametrize("family", encoded.FAMILIES)
def test_model_counts_agree_with_brute_force(family):
    cases = (encoded.case(random.Random(seed), family) for seed in range(100, 400))
    counted = ((case, encoded.count_models(*case)) for case in cases if case[1] < 30)
    few = ((case, count) for case, count in counted if 0 < count < MOST_MODELS)
    for _ in range(3):
        case, count = next(few)
        found = pmp_cli.solutions(encoded.graph_of(*case), MOST_MODELS)
        assert len({tuple(result.assignment) for result in found}) == count and found.exhausted


def coloring(encoding):
    ends = generators.random_graph(400, 4.2, 1, planted=3).constraints[0].ends
    return encodings.coloring(400, ends, 3, encoding).shuffled(1)


def test_the_graph_is_searched_by_its_own_subsolvers():
    result = pmp_cli.solve(coloring("ladder"), only="edge-weighting")
    assert (result.status, result.stage) == ("satisfiable", "edge-weighting")
    assert result.statistics.structure.endswith("with 3 colors")


@pytest.mark.parametrize("method", ["pbp", "complete"])
def test_a_named_method_keeps_to_the_file(method):
    assert pmp_cli.solve(coloring("pairwise"), method, attempts=1).statistics.structure is None


@pytest.mark.parametrize(("alpha", "status"), [(0.85, "satisfiable"), (1.0, "unsatisfiable")])
def test_xors_are_decided_by_elimination(alpha, status):
    rows = generators.random_rows(3, 1000, alpha, 1, None)
    for graph in (encodings.parities(1000, rows).shuffled(1), b"".join(encodings.xor_lines(1000, rows))):
        result = pmp_cli.solve(pmp_cli.read(graph) if isinstance(graph, bytes) else graph, only="gauss")
        assert (result.status, result.stage) == (status, "gauss")


def test_a_latin_square_is_covered_in_either_form():
    square = generators.latin_square(16, 150, 1)
    native = pmp_cli.read(b"".join(encodings.latin_square_xcsp(square)))
    for graph in (native, encodings.latin_square(square, "sequential").shuffled(1)):
        result = pmp_cli.solve(graph, only="exact-cover")
        assert (result.status, result.stage) == ("satisfiable", "exact-cover")


def test_a_refutation_does_not_count_where_conflicts_were_added():
    """Five vertices are all joined and have four colors, but two of them may share the last."""
    writer = encoded.coloring(random.Random(0), "pairwise", vertices=5, colors=4, density=1)
    del writer.clauses[-1]
    result = pmp_cli.solve(encoded.graph_of(writer.clauses, writer.top))
    assert result.status == "satisfiable" and result.statistics.structure.startswith("a graph of 5 vertices")


def test_proofs_and_cores_come_from_the_clauses(tmp_path):
    pigeons = formulas.pigeons(4)
    assert pmp_cli.solve(pmp_cli.from_clauses(pigeons)).stage == "presolve"
    assert pmp_cli.solve(pmp_cli.from_clauses(pigeons), proof=tmp_path / "proof").stage == "cdcl"
    optional = pmp_cli.from_clauses([[*pigeons[0], -21], *pigeons[1:]], variables=22)
    assert list(pmp_cli.solve(optional, assumptions=[22, 21]).core) == [21]


@pytest.mark.parametrize("encoding", ["seqcounter", "ladder", "totalizer", "sortnetwrk"])
@pytest.mark.parametrize("colors", [3, 4, 5, 6])
def test_a_coloring_is_recovered_from_what_simplification_leaves_of_a_counter(encoding, colors):
    writer = encoded.coloring(random.Random(colors), encoding, 40, colors, 0.1 * colors)
    result = pmp_cli.solve(pmp_cli.from_clauses(writer.clauses), attempts=1)
    assert result.statistics.structure.startswith("a graph of")
