import itertools

import networkx
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.experiments.generators import random_graph
from tests.small_graphs import chromatic_number, ends_of, gnp, mycielski


def test_the_bound_and_the_colors_enclose_the_chromatic_number():
    proofs = set()
    for seed in range(150):
        vertices = seed % 17
        ends = gnp(vertices, 0.2 + seed % 7 / 10, seed)
        result = pmp_cli.solve(pmp_cli.from_edges(ends, vertices), seed=seed, attempts=4, without="cdcl")
        assert result.bound <= chromatic_number(ends, vertices) == result.cost == result.colors
        assert result.optimal == (result.bound == result.cost)
        proofs.add(result.optimal)
    assert proofs == {True, False}


@pytest.mark.parametrize("seed", range(4))
def test_complete_search_closes_the_gap_above_the_largest_clique(seed):
    graphs = (gnp(18, 0.5, (seed, turn)) for turn in itertools.count())
    for ends in graphs:
        needed = chromatic_number(ends, 18)
        if needed > max(map(len, networkx.find_cliques(networkx.Graph(ends.tolist())))):
            break
    result = pmp_cli.solve(pmp_cli.from_edges(ends, 18), attempts=0)
    assert result.optimal and result.bound == result.cost == needed


def test_clause_learning_raises_the_bound_one_color_at_a_time():
    result = pmp_cli.solve(pmp_cli.from_edges(mycielski(5)), attempts=0, trace=True)
    assert result.optimal and "with 4 colors, clause learning" in result.reason
    assert sorted({step.bound for step in result.steps} - {None}) == [2, 3, 4, 5]


def test_cycles_need_no_search():
    for length, colors in (1000, 2), (1001, 3):
        result = pmp_cli.solve(pmp_cli.from_edges([(v, (v + 1) % length) for v in range(length)]))
        assert result.optimal and result.colors == colors and result.stage in ("greedy", "dsatur")


def test_message_passing_colors_a_sparse_random_graph():
    result = pmp_cli.solve(random_graph(5000, 4.5, 1))
    assert result.colors == 3 and result.optimal and result.stage.startswith("psp")


def test_a_hidden_partition_is_found():
    result = pmp_cli.solve(pmp_cli.from_edges(gnp(200, 0.5, 1, classes=14)), attempts=5)
    assert result.colors == 14 and result.stage in ("tabu", "memetic", "eviction", "edge-weighting")


def test_a_named_method_does_the_searching_alone():
    result = pmp_cli.solve(random_graph(300, 7, 1), "pbp", attempts=4, trace=True)
    assert {step.stage for step in result.steps} == {"greedy", "pbp"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_seed_repeats(jobs):
    graph = pmp_cli.from_edges(gnp(120, 0.5, 1))
    first, second = (pmp_cli.solve(graph, attempts=3, jobs=jobs) for _ in range(2))
    assert first.assignment == second.assignment and first.colors <= 19 and not first.optimal


def test_a_built_graph_with_too_few_colors_is_refuted():
    copies = ends_of(pair for copy in range(110) for pair in (mycielski(4) + 11 * copy).tolist())
    hub = ends_of((11 * 110, v) for v in range(11 * 110))
    result = pmp_cli.solve(pmp_cli.from_edges([*copies.tolist(), *hub.tolist()]), colors=4)
    assert result.status is Status.UNSATISFIABLE and result.stage == "cdcl"


def test_a_large_graph_is_first_colored_by_falling_degree(monkeypatch):
    monkeypatch.setattr("pmp_cli.coloring.greedy.MANY_EDGES", 0)
    tree = pmp_cli.from_edges(list(networkx.random_labeled_tree(300, seed=1).edges))
    assert [step.cost for step in pmp_cli.solve(tree, trace=True).steps][:2] == [3, 2]
    assert pmp_cli.solve(tree, colors=2).stage == "simplification"  # Falling degree was far from enough.
    monkeypatch.setattr("pmp_cli.coloring.greedy.NEARLY", 0)
    assert pmp_cli.solve(tree, colors=2).stage == "greedy"
