import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pmp_cli
from pmp_cli import InputError, Status
from pmp_cli.experiments.generators import random_ksat
from pmp_cli.portfolio.report import Report


def test_every_public_name_loads_but_none_at_import():
    assert all(getattr(pmp_cli, name) for name in pmp_cli.__all__)
    subprocess.run(
        [sys.executable, "-c", "import sys, pmp_cli; assert 'numpy' not in sys.modules"], check=True
    )


def test_a_false_solution_never_leaves(monkeypatch):
    false = Report("broken", values=np.array([0, 0]))
    monkeypatch.setattr("pmp_cli.driver.kinds.decide", lambda best, *_: best.accept(false))
    with pytest.raises(AssertionError, match=r"clause 1 \(1 2\) is false"):
        pmp_cli.solve(pmp_cli.from_clauses([[1, 2]]))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "walksat"},
        {"seed": -1},
        {"seed": 1.5},
        {"rho": 0},
        {"timeout": float("nan")},
        {"jobs": None},
    ],
)
def test_bad_options_are_named(instances, options):
    with pytest.raises(InputError, match=next(iter(options))):
        pmp_cli.solve(instances / "example.cnf", **options)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("method", ["auto", "psp", "bp-dec"])
def test_timeout_and_cancel_end_a_search_that_would_not_end(method, jobs):
    graph, cancel = random_ksat(3, 2000, 5, 1), threading.Event()
    timed = pmp_cli.solve(graph, method, timeout=0.05, jobs=jobs)
    canceled = pmp_cli.solve(graph, method, jobs=jobs, cancel=cancel, progress=lambda _: cancel.set())
    assert (timed.status, timed.reason) == (Status.UNSATISFIED, "out of time")
    assert (canceled.status, canceled.reason) == (Status.UNSATISFIED, "canceled")


def test_progress_ends_each_attempt_once():
    reports = []
    pmp_cli.solve(random_ksat(3, 500, 5, 1), "pbp", attempts=3, progress=reports.append)
    ends = [(r.attempt, r.iteration, r.iterations, r.gamma) for r in reports if r.finished]
    assert ends == [(1, 10, 10, 1), (2, 20, 20, 1), (3, 40, 40, 1)] and reports[-1].violated > 0


def test_threads_get_the_answers_that_they_would_alone():
    graph = random_ksat(3, 1000, 4, 1)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda seed: pmp_cli.solve(graph, seed=seed).assignment, range(8)))
    assert all(together) and together == [pmp_cli.solve(graph, seed=seed).assignment for seed in range(8)]


def test_solutions_are_distinct_and_simplification_hides_none(instances):
    found = [result.assignment for result in pmp_cli.solutions(instances / "example.cnf", 9)]
    assert sorted(found) == [[-1, -2, -3], [-1, -2, 3], [1, 2, 3]]
    assert len(list(pmp_cli.solutions(pmp_cli.from_clauses([[1, 2]]), 3))) == 3
    colorings = list(pmp_cli.solutions(instances / "petersen.col", 5))
    assert len({tuple(r.assignment) for r in colorings}) == 5 and {r.colors for r in colorings} == {3}


def test_colors_on_a_formula_are_ignored_with_a_warning(instances):
    result = pmp_cli.solve(instances / "example.cnf", colors=3)
    assert result.solved and result.colors is None and "not a graph" in result.warnings[0]


def test_the_timeout_holds_while_the_input_is_silent(tmp_path):
    os.mkfifo(pipe := tmp_path / "silent.cnf")
    result = pmp_cli.solve(pipe, timeout=0.05)
    assert (result.status, result.reason) == (Status.UNSATISFIED, "out of time")
