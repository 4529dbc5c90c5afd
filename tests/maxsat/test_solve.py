import threading
from dataclasses import replace

import numpy as np
import pytest

from pmp_cli import Status, from_clauses, read, solve
from pmp_cli.errors import LibraryLost
from pmp_cli.experiments.generators import random_ksat
from pmp_cli.model.objective import SoftClauses
from tests.weighted_formulas import random_weighted


def check(problem, **options):
    """Solve it, and hold every cost and bound against enumeration."""
    result, optimum = solve(problem.graph, trace=True, **options), problem.optimum
    if optimum is None:
        assert result.status in (Status.UNSATISFIABLE, Status.UNSATISFIED)
        return result
    assert result.status is not Status.UNSATISFIABLE
    assert all(step.bound is None or step.bound <= optimum for step in result.steps)
    if result.solved:
        assert result.cost == problem.cost(result.values)
        assert result.cost == optimum or not result.optimal
    return result


@pytest.mark.parametrize("seed", range(15))
def test_auto_proves_the_optimum(seed):
    result = check(random_weighted(seed))
    assert result.optimal or result.status is Status.UNSATISFIABLE


@pytest.mark.parametrize("seed", range(20, 40))
def test_cores_alone_prove_the_optimum(seed):
    result = check(random_weighted(seed), only="core-guided")
    assert result.optimal or result.status is Status.UNSATISFIABLE


@pytest.mark.parametrize("method", ["psp", "pbp", "complete"])
def test_a_named_method_searches_alone(method):
    stages = {"core-guided"} if method == "complete" else {method}
    results = [check(random_weighted(seed), method=method, attempts=6) for seed in range(60, 70)]
    found = {step.stage for result in results for step in result.steps} - {None, "presolve"}
    assert found
    assert found <= stages


@pytest.mark.parametrize("options", [{"method": "bp-dec"}, {"method": "sp-dec"}, {"parisi": 0.5}])
def test_what_cannot_optimize_names_a_way_out(options):
    result = solve(random_weighted(0).graph, **options)
    assert result.status is Status.UNSUPPORTED
    assert "--" in result.error


@pytest.mark.parametrize("method", ["auto", "complete"])
def test_hard_clauses_without_a_solution_are_refuted(method):
    hard = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    assert solve(from_clauses(hard, soft=[[1]]), method=method).status is Status.UNSATISFIABLE


def test_xors_stay_hard(tmp_path):
    (path := tmp_path / "parity.cnf").write_text("p cnf 4 5\nx1 2 3 4 0\n1 0\n2 0\n3 0\n4 0\n")
    result = solve(read(path), optimize=True)
    assert (result.cost, result.optimal, result.values.sum()) == (1, True, 3)


def test_a_satisfiable_formula_is_optimal_at_once():
    result = solve(random_ksat(3, 6000, 4.0, 1), optimize=True)
    assert (result.cost, result.optimal) == (0, True)
    assert result.stage.startswith("psp")


def test_message_passing_heeds_weights():
    graph = random_ksat(3, 5000, 5, 1)
    clauses = graph.constraints[0]
    objective = SoftClauses(clauses, np.random.default_rng(1).integers(1, 101, clauses.count))
    blind = solve(graph, optimize=True, method="psp", attempts=5)
    weighted = replace(
        graph, constraints=[clauses.subset(np.zeros(clauses.count, bool))], objective=objective
    )
    heeding = solve(weighted, method="psp", attempts=6)
    assert heeding.cost < 0.7 * objective.cost(blind.values)


def test_message_passing_leads_on_a_large_random_formula_and_a_seed_repeats():
    graph = random_ksat(3, 5000, 4.8, 1)
    first, second = (solve(graph, optimize=True, attempts=2, iterations=10) for _ in range(2))
    assert first.stage.startswith("psp")
    assert (first.optimal, first.bound) == (False, 0)
    assert first.values.tolist() == second.values.tolist()


def test_a_stop_keeps_what_a_walk_has_not_yet_reported():
    cancel, costs = threading.Event(), []

    def watch(progress):
        if progress.stage == "clause-weighting":
            costs.append(progress.cost)
        if len(costs) == 2:
            cancel.set()

    result = solve(
        random_ksat(3, 2000, 6, 1), optimize=True, progress=watch, cancel=cancel, only="clause-weighting"
    )
    assert (result.stage, result.reason) == ("clause-weighting", "canceled")
    assert result.cost < costs[-1]


def test_the_others_go_on_without_the_library(monkeypatch):
    def lost(*arguments, **options):
        raise LibraryLost("gone")

    monkeypatch.setattr("pmp_cli.maxsat.library.open_cdcl", lost)
    problem = random_weighted(0)
    result = solve(problem.graph, attempts=4)
    assert (result.cost, result.warnings) == (problem.optimum, ("gone; the other searches went on",))
    assert solve(problem.graph, only="core-guided").status is Status.ERROR
