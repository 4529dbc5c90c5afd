"""Cuts, vertex sets and energies against brute force."""

from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from pmp_cli import InputError, Status, from_edges, from_ising, from_qubo, solve

WEIGHTS = {
    "unit": lambda random: 1,
    "signed": lambda random: int(random.integers(-9, 10)),
    "decimal": lambda random: int(random.integers(-999, 1000)) / 100,
    "float": lambda random: random.normal(),
    "nearly equal": lambda random: 2**60 + int(random.integers(3)),
    "far apart": lambda random: random.normal() * 10.0 ** int(random.integers(-30, 30)),
}


def some_pairs(random, count, share=0.5):
    return [pair for pair in combinations(range(count), 2) if random.random() < share]


def exactly(weight, kind):
    return Fraction(str(weight)) if kind == "decimal" else Fraction(weight)


def assert_best(result, cost_of, assignments, kind, weights, best=min):
    optimum, found = best(map(cost_of, assignments)), cost_of(result.values.tolist())
    assert result.cost == (found if isinstance(result.cost, int) else float(found))
    assert best(result.bound, float(optimum), key=float) == result.bound
    if kind in ("unit", "signed", "decimal"):
        assert result.optimal
    assert abs(found - optimum) <= (0 if result.optimal else 1e-15 * sum(map(abs, weights)))


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("seed", range(6))
def test_a_cut_is_the_heaviest(seed, kind):
    random = np.random.default_rng(seed)
    edges = [(*pair, WEIGHTS[kind](random)) for pair in some_pairs(random, 8)]
    result = solve(from_edges(edges, 8, problem="max-cut"), seed=seed)

    def weight(sides):
        return sum(exactly(w, kind) for a, b, w in edges if sides[a] != sides[b])

    assert_best(result, weight, product((0, 1), repeat=8), kind, [w for *_, w in edges], max)


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("spins", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_an_energy_is_the_lowest(seed, spins, kind):
    random = np.random.default_rng(seed)
    fields, offset = [WEIGHTS[kind](random) for _ in range(7)], WEIGHTS[kind](random)
    couplings = {pair: -WEIGHTS[kind](random) for pair in some_pairs(random, 7)}
    weights = [*fields, offset, *couplings.values()]
    diagonal = {(at, at): field for at, field in enumerate(fields)}
    model = from_ising(fields, couplings, offset) if spins else from_qubo(couplings | diagonal, offset)

    def energy(x):
        linear = sum(exactly(field, kind) * value for field, value in zip(fields, x, strict=True))
        return (
            exactly(offset, kind)
            + linear
            + sum(exactly(w, kind) * x[a] * x[b] for (a, b), w in couplings.items())
        )

    assert_best(solve(model, seed=seed), energy, product((-1 if spins else 0, 1), repeat=7), kind, weights)


@pytest.mark.parametrize("only", [(), "core-guided", "backtracking", "highs"])
@pytest.mark.parametrize("seed", range(8))
def test_vertex_sets_are_proved(seed, only):
    graph = nx.gnp_random_graph(8 + 3 * seed, 0.2 + 0.08 * seed, seed)
    clique, independent = (max(map(len, nx.find_cliques(one))) for one in (graph, nx.complement(graph)))
    sizes = {"clique": clique, "independent-set": independent, "vertex-cover": len(graph) - independent}
    for problem, size in sizes.items():
        result = solve(graph, problem=problem, seed=seed, only=only)
        assert (result.cost, result.optimal, sum(result.assignment)) == (size, True, size)
        inside = [vertex for vertex, value in result.by_name.items() if value != (problem == "vertex-cover")]
        edges = graph.subgraph(inside).number_of_edges()
        assert edges == (size * (size - 1) // 2 if problem == "clique" else 0)


@pytest.mark.parametrize("problem", ["max-cut", "independent-set", "vertex-cover", "clique"])
@pytest.mark.parametrize("vertices", [0, 1, 3])
def test_a_graph_without_edges(problem, vertices):
    result = solve(nx.empty_graph(vertices), problem=problem)
    assert result.optimal
    assert result.cost == {"independent-set": vertices, "clique": min(1, vertices)}.get(problem, 0)


def test_a_clique_in_a_sparse_graph_needs_no_complement():
    graph = nx.fast_gnp_random_graph(30_000, 1e-4, 1)
    graph.add_edges_from(combinations(range(0, 30_000, 5000), 2))
    result = solve(graph, problem="clique")
    assert (result.cost, result.optimal) == (6, True)


@pytest.mark.parametrize("method", ["pbp", "psp", "complete"])
def test_named_methods_work_on_clauses(method):
    assert solve(nx.petersen_graph(), method, problem="max-cut", attempts=6).cost == 12
    assert solve(from_ising([1, -2], {(0, 1): 0.5}), method, attempts=6).assignment == [-1, 1]


def test_decimation_is_unsupported():
    assert solve(nx.petersen_graph(), "bp-dec", problem="max-cut").status is Status.UNSUPPORTED


def test_a_target_ends_the_search():
    result = solve(nx.random_regular_graph(3, 2000, 1), problem="max-cut", target=2600)
    assert result.cost >= 2600 and not result.optimal and result.reason == "the target is reached"
    with pytest.raises(InputError, match="target"):
        solve(nx.path_graph(3), problem="max-cut", target=1, optima=2)


def test_optima_and_any_solution():
    result = solve(nx.cycle_graph(5), problem="independent-set", optima=9)
    assert [optimum.cost for optimum in result.optima] == [2] * 5 and result.more_optima is False
    assert len(solve(nx.cycle_graph(5), problem="max-cut", optima=20).optima) == 10
    for problem in "clique", "max-cut":
        assert solve(nx.cycle_graph(5), problem=problem, optimize=False).status is Status.SATISFIABLE


def test_several_jobs_agree():
    graph = nx.gnp_random_graph(18, 0.4, 3)
    for problem in "max-cut", "vertex-cover":
        assert solve(graph, problem=problem, jobs=3).cost == solve(graph, problem=problem).cost


@pytest.mark.parametrize("kind", ["signed", "float"])
def test_annealing_on_lanes_cuts_every_good_edge_of_a_tree(kind):
    random = np.random.default_rng(0)
    edges = [(*edge, WEIGHTS[kind](random)) for edge in nx.random_labeled_tree(100, seed=1).edges]
    heaviest = sum(max(0, weight) for *_, weight in edges)
    result = solve(edges, problem="max-cut", only="pairwise-annealing", target=heaviest - 1e-9)
    assert (result.stage, result.cost) == ("pairwise-annealing", pytest.approx(heaviest))
