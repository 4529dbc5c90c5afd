import random
from collections import Counter

import numpy as np
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.catalog import METHODS
from pmp_cli.experiments.generators import random_graph, random_ksat
from tests import small_problems


@pytest.mark.parametrize("method", [name for name in METHODS if name != "bsp"])  # It takes clauses only.
@pytest.mark.parametrize("form", ["cnf", "col", "xcsp2", "xcsp3"])
def test_every_method_against_brute_force(form, method):
    outcomes = Counter()
    for seed in range(80):
        text, colors, solutions = getattr(small_problems, form)(random.Random(seed))
        options = {"attempts": 4, "iterations": 20, "parisi": 0.5 * (seed % 5 == 0), "seed": seed}
        result = pmp_cli.solve(pmp_cli.read(text.encode()), method, colors=colors, **options)
        outcomes[result.status, bool(solutions)] += 1
        assert not result.solved or tuple(result.values.tolist()) in solutions, text
    assert outcomes.keys() <= {
        (Status.SATISFIABLE, True),
        (Status.UNSATISFIABLE, False),
        (Status.UNSATISFIED, False),
        (Status.UNSATISFIED, True),
    }
    assert outcomes[Status.UNSATISFIABLE, False] > 0
    assert outcomes[Status.UNSATISFIED, True] <= (0 if METHODS[method].simplifies else 4)


def hard(family):
    return random_ksat(3, 2000, 4.1, 1) if family == "sat" else random_graph(2000, 4.4, 1).with_colors(3)


@pytest.mark.parametrize("method", ["auto", "pbp", "psp"])
@pytest.mark.parametrize("family", ["sat", "col"])
@pytest.mark.parametrize("jobs", [1, 3])
def test_a_seed_repeats_on_a_hard_instance(family, method, jobs):
    first, again, other = (pmp_cli.solve(hard(family), method, seed=seed, jobs=jobs) for seed in (1, 1, 2))
    assert first.solved and first.assignment == again.assignment != other.assignment
    assert (first.iterations, first.attempts, first.stage) == (again.iterations, again.attempts, again.stage)


@pytest.mark.parametrize("method", ["auto", "psp", "bp-dec"])
def test_slices_progress_and_traces_do_not_change_the_answer(method, monkeypatch):
    graph, options = random_ksat(3, 300, 3.9, 1), {"rho": 0.05}
    plain = pmp_cli.solve(graph, method, **options)
    monkeypatch.setattr("pmp_cli.portfolio.run.SLICE_WORK", 30_000)
    watched = pmp_cli.solve(graph, method, progress=lambda _: None, trace=True, **options)
    assert plain.solved and (plain.assignment, plain.iterations) == (watched.assignment, watched.iterations)


SIZE = 100_000
DEGENERATE = {
    "no clauses": lambda: pmp_cli.from_clauses([], 5),
    "no variables": lambda: pmp_cli.from_clauses([]),
    "no vertices": lambda: pmp_cli.from_edges([]).with_colors(2),
    "one color": lambda: pmp_cli.from_edges([], 4).with_colors(1),
    "hub vertex": lambda: pmp_cli.from_edges([(0, v) for v in range(1, SIZE + 1)]).with_colors(3),
    "hub variable": lambda: pmp_cli.from_clauses([[(-1) ** v, v] for v in range(2, SIZE + 2)]),
    "long clause": lambda: pmp_cli.from_clauses([range(1, SIZE + 1), range(-SIZE, 0)]),
    "unused variables": lambda: pmp_cli.from_clauses([[1, 2], [-1, -2]], SIZE),
    "implications": lambda: pmp_cli.from_clauses(chain(10 * SIZE)),
}


def chain(length):
    variables = np.arange(1, length + 1)
    return np.vstack([np.stack([-variables, variables + 1], axis=1)[::-1], [[1, 1]]])


@pytest.mark.parametrize("shape", DEGENERATE)
def test_degenerate_shapes_are_solved(shape):
    graph = DEGENERATE[shape]()
    for method in "auto", "pbp", "psp", "sp-dec-c":
        result = pmp_cli.solve(graph, method, **({"rho": 0.5, "iterations": 10} if "dec" in method else {}))
        assert result.solved and len(result.values) == graph.variables, method


def test_a_contradiction_among_messages_is_no_proof():
    every_clause = pmp_cli.from_clauses([[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)])
    for method in (name for name, row in METHODS.items() if row.messages):
        assert pmp_cli.solve(every_clause, method, attempts=3).status is Status.UNSATISFIED
    for options in {"without": "gauss"}, {"method": "complete"}:
        result = pmp_cli.solve(every_clause, **options)
        assert (result.status, result.stage) == (Status.UNSATISFIABLE, "cdcl")


def test_surveys_over_many_colors_are_refused_with_a_way_out():
    result = pmp_cli.solve(random_graph(100, 20, 1), "psp", colors=30)
    assert result.status is Status.UNSUPPORTED and "pbp" in result.error
