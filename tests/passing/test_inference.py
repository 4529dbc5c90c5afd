import numpy as np
import pytest

import pmp_cli
from tests import equations


def trues(marginals):
    return [values["true"] for values in marginals.marginals.values()]


def test_the_papers_worked_example(instances):
    estimate = pmp_cli.marginals(instances / "example.cnf", "bp", epsilon=1e-9)
    assert estimate.converged and trues(estimate) == pytest.approx([0.31947, 0.31947, 0.52207], abs=5e-6)
    reduced = pmp_cli.from_clauses([[-1], [-2, 3], [-2, -3]])
    assert trues(pmp_cli.marginals(reduced, "bp", epsilon=1e-9)) == pytest.approx([0, 0.14645, 0.5], abs=5e-6)


def test_gibbs_approaches_the_exact_marginals_where_solutions_are_connected():
    graph = pmp_cli.from_clauses([[1, 2], [2, 3], [1, 3], [3, 4], [1, 4], [2, 4, -5], [1, 2, 3]], 6)
    exact = np.mean(equations.solutions(graph), axis=0)
    estimate = pmp_cli.marginals(graph, "gibbs")
    assert estimate.converged and estimate.iterations == 10_000
    assert trues(estimate) == pytest.approx(exact, abs=0.015)
    assert trues(pmp_cli.marginals(graph, "bp")) != pytest.approx(exact, abs=0.015)


def test_gibbs_does_not_claim_convergence_without_a_solution():
    triangle = pmp_cli.from_edges([(0, 1), (1, 2), (0, 2)])
    assert not pmp_cli.marginals(triangle, "gibbs", colors=2, iterations=100).converged


def test_colors_beyond_the_number_of_vertices_count():
    estimate = pmp_cli.marginals(pmp_cli.from_edges([(0, 1)], lists={0: [1]}), "bp", colors=5)
    assert list(estimate.marginals.values())[1] == pytest.approx({"1": 0} | dict.fromkeys("2345", 0.25))


def test_a_cap_on_sweeps_is_reported(instances):
    estimate = pmp_cli.marginals(instances / "example.cnf", "bp", iterations=2, epsilon=1e-9)
    assert (estimate.converged, estimate.iterations) == (False, 2)
