from collections import Counter
from itertools import combinations, product

import networkx
import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.experiments.generators import random_graph, random_ksat
from tests.formats.contents import clauses_of, edges_of


def looks_uniform(counts, outcomes):
    """Pearson's statistic lies within five standard deviations of its mean."""
    expected = counts.total() / outcomes
    statistic = sum((count - expected) ** 2 / expected for count in counts.values())
    return len(counts) == outcomes and statistic < outcomes + 5 * (2 * outcomes) ** 0.5


@pytest.mark.parametrize(
    ("k", "n", "alpha"), [(3, 100, 4.267), (1, 3, 1), (7, 7, 2.1), (5, 14, 9), (3, 9, 0)]
)
def test_formulas_have_the_stated_size_and_distinct_variables(k, n, alpha):
    graph = random_ksat(k, n, alpha, seed=1)
    clauses = clauses_of(graph)
    assert (graph.variables, len(clauses)) == (n, round(alpha * n))
    assert all(len(set(map(abs, clause)) & set(range(1, n + 1))) == len(clause) == k for clause in clauses)


@pytest.mark.parametrize(("n", "outcomes"), [(4, 4 * 8), (6, 20 * 8)])
def test_clauses_are_uniform(n, outcomes):
    assert looks_uniform(Counter(map(frozenset, clauses_of(random_ksat(3, n, 1000, seed=2)))), outcomes)


def test_planted_clauses_are_uniform_among_those_that_one_assignment_satisfies():
    clauses = Counter(map(frozenset, clauses_of(random_ksat(3, 6, 1000, seed=3, planted=True))))
    assignments = product(*((v, -v) for v in range(1, 7)))
    assert sum(all(clause.intersection(true) for clause in clauses) for true in assignments) == 1
    assert looks_uniform(clauses, 20 * 7)


@pytest.mark.parametrize(("n", "alpha"), [(1, 0), (101, 4.52), (10, 9), (30, 20), (100_000, 0.01)])
def test_graphs_have_the_stated_number_of_distinct_edges(n, alpha):
    edges = edges_of(random_graph(n, alpha, seed=4))
    assert len(edges) == len(set(edges)) == round(alpha * n / 2)
    assert all(1 <= a < b <= n for a, b in edges)


def test_graphs_are_uniform():
    counts = Counter(tuple(edges_of(random_graph(4, 1, seed))) for seed in range(600))
    assert looks_uniform(counts, len(list(combinations(range(6), 2))))


def test_the_densest_planted_graph_is_complete_between_balanced_classes():
    graph = networkx.Graph(edges_of(random_graph(10, 6.6, seed=5, planted=3)))
    assert networkx.is_isomorphic(graph, networkx.complete_multipartite_graph(4, 3, 3))


def test_the_seed_picks_the_instance():
    first, again, other = (clauses_of(random_ksat(3, 50, 4, seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("generate", "arguments", "error"),
    [
        (random_ksat, (4, 3, 1, 0), InputError),
        (random_ksat, (0, 3, 1, 0), InputError),
        (random_ksat, (3, 9, float("nan"), 0), InputError),
        (random_ksat, (3, 9, 1, -1), InputError),
        (random_ksat, (3, 10**12, 1, 0), UnsupportedError),
        (random_ksat, (3, 9, 1e308, 0), UnsupportedError),
        (random_graph, (10, 9.5, 0), InputError),
        (random_graph, (10, 6, 0, 2), InputError),
        (random_graph, (10, 1, 0, 0), InputError),
    ],
)
def test_impossible_requests(generate, arguments, error):
    with pytest.raises(error):
        generate(*arguments)
