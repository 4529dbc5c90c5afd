"""Tuning values may change the speed of a search, and never its answer."""

import dataclasses
import random
from importlib import import_module

import pytest

import pmp_cli
from tests import encoded
from tests.cli.processes import ROOT, environment, pmp
from tests.formulas import random_clauses
from tests.portfolio.test_jobs import decides, proves, sums
from tests.small_graphs import chromatic_number, gnp
from tests.weighted_formulas import random_weighted

MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("pmp_cli/**/*.py"))
    if "\n@tuning\n" in path.read_text() and "gpu" not in path.parts
]
# Sizes from which another path is taken. Lowered, they send small problems down the paths for huge ones.
THRESHOLDS = {
    "passing.layout.staged_literals": 10,
    "decision.passing.piloted_sweep": 100,
    "decision.problem.small_variables": 2,
    "maxsat.problem.large_variables": 2,
    "coloring.walks.matrix_vertices": 4,
    "csp.intervals.solve.value_work": 1,
    "sat.stream.task_literals": 64,
    "passing.layout.task_rows": 4,
}
CONSTANTS = {
    "sat.backend.PRECISE_LITERALS": 0,
    "sat.backend.STREAMED_CLAUSES": 0,
    "sat.backend.STREAMED_DENSITY": 0,
    "passing.vector.SHRINKING_VARIABLES": 0,
    "coloring.greedy.MANY_EDGES": 0,
    "csp.encoding.network.BATCH_LITERALS": 10,
    "csp.encoding.sums.BUDGET": 0,
}


def varied(value, draw):
    """A share stays below 1, and a factor above."""
    if type(value) is int and value > 1:
        return max(2, round(value * 2 ** draw.uniform(-2, 2)))
    if type(value) is float and value > 0:
        return value ** draw.uniform(0.6, 1.15)
    return value


@pytest.fixture(params=range(12))
def seed(request, monkeypatch):
    """Draws every tuning value anew, and lowers about two thresholds in three."""
    draw = random.Random(request.param)
    for name in MODULES:
        kind = import_module(name).Tuning
        for field in dataclasses.fields(kind):
            monkeypatch.setattr(kind, field.name, varied(field.default, draw))
    for path, value in THRESHOLDS.items():
        if draw.random() < 2 / 3:
            module, _, name = path.rpartition(".")
            monkeypatch.setattr(f"pmp_cli.{module}.Tuning.{name}", value)
    for path, value in CONSTANTS.items():
        if draw.random() < 2 / 3:
            monkeypatch.setattr(f"pmp_cli.{path}", value)
    return request.param


def test_formulas(seed):
    draw = random.Random(seed)
    plain = random_clauses(draw, 40, 170)
    decides(pmp_cli.solve(plain, attempts=0, jobs=1 + seed % 2), encoded.satisfiable(plain))
    clauses, variables = encoded.case(draw, draw.choice(list(encoded.FAMILIES)))
    decides(pmp_cli.solve(encoded.graph_of(clauses, variables), attempts=0), encoded.satisfiable(clauses))
    assert pmp_cli.solve(random_clauses(draw, 600, 2200), only="psp", attempts=0, jobs=1 + seed % 2).solved


def test_graphs(seed):
    ends = gnp(16, 0.5, seed)
    proves(pmp_cli.solve(pmp_cli.from_edges(ends), attempts=0), chromatic_number(ends, ends.max() + 1))
    assert pmp_cli.solve(pmp_cli.from_edges(gnp(600, 0.0068, seed)), colors=3, only="psp", attempts=0).solved


def test_weighted_formulas(seed):
    case = random_weighted(100 + seed)
    proves(pmp_cli.solve(case.graph, attempts=0), case.optimum)


def test_objectives(seed):
    graph, solutions = sums(seed, "add(mul(3,x0),dist(x1,x2))", 1001 if seed % 3 == 0 else 1)
    optimum = min((3 * x[0] + abs(x[1] - x[2]) for x in solutions), default=None)
    proves(pmp_cli.solve(graph, attempts=0), optimum)


def test_the_environment_sets_a_value_and_refuses_a_wrong_name(instances):
    def run(setting):
        file = instances / "random-3sat.cnf"
        return pmp("solve", file, "--format=json", "--stats", env=environment(_PMP_TUNING=setting))

    assert '"stage": "psp' in run("").stdout
    assert '"stage": "pbp' in run("decision.problem.survey_premium=0").stdout
    for wrong in "decision.passing.stal=1", "decision.pasing.stall=1":
        assert "is no tuning value" in run(wrong).stderr
