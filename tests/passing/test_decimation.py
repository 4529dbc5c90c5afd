import pytest

import pmp_cli
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing.vector import VectorEngine

DECIMATION = ["bp-dec", "sp-dec-s", "sp-dec-c"]


@pytest.mark.parametrize("method", DECIMATION)
def test_the_papers_example(instances, method):
    result = pmp_cli.solve(instances / "example.cnf", method, preset="paper-random")
    assert result.assignment in ([1, 2, 3], [-1, -2, -3], [-1, -2, 3])


@pytest.fixture
def rounds(monkeypatch):
    """For each restriction: whether by SP, the cost before it, and the sizes that it asked for."""
    seen, restrict = [], VectorEngine.restrict

    def spy(engine, allowed):
        changed = (allowed != engine.allowed).reshape(-1, engine.values).any(axis=1)
        sizes = allowed.reshape(-1, engine.values).sum(axis=1)[changed]
        seen.append((engine.messages.survey, engine.cost, sizes.tolist()))
        return restrict(engine, allowed)

    monkeypatch.setattr(VectorEngine, "restrict", spy)
    return seen


def test_surveys_hand_over_to_bp_and_sweeps_get_cheaper(rounds):
    assert pmp_cli.solve(
        random_ksat(3, 3000, 4.05, 1), "sp-dec-s", rho=0.01, attempts=1, iterations=100
    ).solved
    by_surveys = [survey for survey, _, _ in rounds]
    assert by_surveys == sorted(by_surveys, reverse=True) and 5 < sum(by_surveys) < len(rounds) - 5
    assert len(rounds[1][2]) == 30
    assert rounds[-1][1] < rounds[0][1] / 10


@pytest.mark.parametrize(("method", "sizes"), [("sp-dec-s", {1}), ("sp-dec-c", {1, 2})])
def test_coloring_fixes_one_vertex_first_and_only_clusters_keep_several_colors(rounds, method, sizes):
    pmp_cli.solve(random_graph(1000, 4.65, 1), method, colors=3, rho=0.01, attempts=1, iterations=200)
    assert rounds[0][2] == [1]
    assert {size for survey, _, asked in rounds if survey for size in asked} == sizes


def test_the_most_biased_variable_goes_first_even_within_a_millionth(monkeypatch):
    """Three stars, whose centers are false with odds 2⁻¹⁸, 2⁻²⁴ and 2⁻²¹."""
    leaves = iter(range(4, 100))
    graph = pmp_cli.from_clauses(
        [[v, next(leaves)] for v, size in ((1, 18), (2, 24), (3, 21)) for _ in range(size)]
    )
    order, restrict = [], VectorEngine.restrict

    def spy(engine, allowed):
        order.extend((allowed != engine.allowed).nonzero()[0] // 2 + 1)
        return restrict(engine, allowed)

    monkeypatch.setattr(VectorEngine, "restrict", spy)
    for seed in range(4):
        order.clear()
        assert pmp_cli.solve(graph, "bp-dec", rho=0.001, seed=seed).solved and order[:3] == [2, 3, 1]
