"""`only`, `without`, `jobs` and the statistics, on every kind of problem."""

import os
import re

import pytest

import pmp_cli
from pmp_cli import InputError, Options, Status, catalog
from pmp_cli.decision import local_search
from pmp_cli.experiments.generators import random_graph, random_ksat
from tests.cli.processes import ROOT
from tests.csp.test_optimize import random_case
from tests.weighted_formulas import random_weighted

QUEENS = ROOT / "instances" / "queens-8.xml"
PROBLEMS = {
    "clauses": (lambda: random_ksat(3, 100, 3.5, 1), "psp pbp focused-walk clause-weighting cdcl"),
    "graph": (lambda: random_graph(200, 4.3, 1).with_colors(3), "psp pbp tabu edge-weighting cdcl"),
    "xcsp": (lambda: pmp_cli.read(QUEENS), "pbp backtracking min-conflicts cdcl"),
    "colors": (lambda: random_graph(200, 4.3, 1), "psp pbp tabu eviction edge-weighting cdcl"),
    "maxsat": (lambda: random_ksat(3, 30, 6, 1), "psp clause-weighting core-guided"),
    "objective": (lambda: random_case(1, "sum")[0], "backtracking cdcl"),
}


def ran(result):
    return {row.name for row in result.statistics.subsolvers}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_each_subsolver_can_run_alone_or_be_left_out(kind):
    make, names = PROBLEMS[kind]
    options = {"optimize": kind in ("maxsat", "objective"), "attempts": 2 if kind == "maxsat" else 6}
    for name in names.split():
        alone = pmp_cli.solve(make(), only=name, **options)
        assert alone.solved and ran(alone) == {name} and alone.stage.partition("+")[0] == name
        others = pmp_cli.solve(make(), without=[name], **options)
        assert others.solved and name not in ran(others) | set(others.stage.split("+"))


@pytest.mark.parametrize("jobs", [2, 8, 64])
def test_optima_are_right_and_repeat_on_many_jobs(jobs):
    weighted, (graph, _, least) = random_weighted(3), random_case(1, "sum")
    for problem, optimum in (weighted.graph, weighted.optimum), (graph, least):
        first, again = (pmp_cli.solve(problem, optimize=True, jobs=jobs) for _ in range(2))
        assert (first.cost, first.optimal) == (optimum, True)
        assert (first.assignment, first.stage) == (again.assignment, again.stage)


def test_the_statistics_add_up():
    result = pmp_cli.solve(random_ksat(3, 100, 6, 1))
    rows = {row.name: row for row in result.statistics.subsolvers}
    assert sum(row.share for row in rows.values()) == pytest.approx(1)
    assert (rows["cdcl"].bounds, rows["psp"].bounds, rows["psp"].solutions) == (1, 0, 0)
    assert 0 < sum(row.seconds for row in rows.values()) <= result.search_seconds


def test_names_are_spelled_as_stage_has_them():
    assert (
        Options(only="PSP+focused-walk, cdcl").only
        == Options(only=["psp", "cdcl,psp"]).only
        == ("psp", "cdcl")
    )
    for options in (
        {"only": "kissat"},
        {"only": ""},
        {"without": "presolve"},
        {"only": "psp", "method": "pbp"},
    ):
        with pytest.raises(InputError, match=next(iter(options))):
            Options(**options)
    assert pmp_cli.solve(random_ksat(3, 100, 4, 1), only="tabu").status is Status.UNSUPPORTED


def test_no_jobs_means_every_core(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(7)), raising=False)
    monkeypatch.setattr("pmp_cli.process.threads.MEMBERSHIP", os.devnull)
    assert Options(jobs=0).jobs == 7


def test_the_recipe_for_a_subsolver_works(monkeypatch):
    recipe = (ROOT / "docs" / "architecture.md").read_text().partition("### Adding a subsolver")[2]
    module = {}
    exec(re.search(r"(?s)```text\n(.*?)```", recipe)[1], module)
    entry, usual = re.search(r"`(AllTrue\(.*?\))`", recipe)[1], local_search.subsolvers
    monkeypatch.setattr(
        local_search,
        "subsolvers",
        lambda decision: [*usual(decision), eval(entry, module, {"decision": decision})],
    )
    monkeypatch.setattr("pmp_cli.options.SUBSOLVERS", [*catalog.SUBSOLVERS, "all-true"])
    result = pmp_cli.solve([[1, -2, 3], [-1, 2, -3], [1, 2, -3]], only="all-true")
    assert (result.stage, result.assignment) == ("all-true", [1, 2, 3])
