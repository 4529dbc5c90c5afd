import itertools

import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.decision import library
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing import layout
from pmp_cli.passing.perturbed import Perturbed


def test_the_result_names_the_stage():
    assert pmp_cli.solve(pmp_cli.from_clauses([[1, 2], [-2, 3]])).stage == "simplification"
    assert pmp_cli.solve(pmp_cli.from_edges([(0, 1), (1, 2)]), colors=2).stage == "greedy"
    assert pmp_cli.solve(random_ksat(3, 5000, 4.15, 1)).stage.startswith("psp")
    assert pmp_cli.solve(random_graph(2000, 31, 1), colors=9).stage.startswith("pbp")


def test_surveys_are_not_chosen_past_their_bound_on_colors():
    reports, dense = [], random_graph(200, 150, 1)
    assert pmp_cli.solve(dense, colors=60).stage == "greedy"
    result = pmp_cli.solve(dense, colors=30, attempts=6, progress=reports.append)
    stages = {report.stage for report in reports}
    assert result.status is Status.UNSATISFIED and "pbp" in stages and "psp" not in stages
    assert len(list(pmp_cli.solutions(pmp_cli.from_edges([], 2), 2, colors=40))) == 2


def test_a_large_clique_is_a_proof():
    result = pmp_cli.solve(pmp_cli.from_edges(itertools.combinations(range(6), 2)), colors=5)
    assert result.status is Status.UNSATISFIABLE and "clique of 6" in result.reason


def shares(result):
    return {row.name: row.share for row in result.statistics.subsolvers}


def test_on_large_problems_rivals_wait_while_the_lead_gains():
    assert shares(pmp_cli.solve(random_ksat(3, 20_000, 4.15, 1))).keys() == {"psp"}
    assert "clause-weighting" in shares(pmp_cli.solve(random_ksat(3, 2000, 8, 1), attempts=5))


@pytest.mark.parametrize(
    ("options", "walks"), [({}, False), ({"only": "cdcl"}, True), ({"method": "complete"}, True)]
)
def test_on_a_small_formula_the_library_walks_only_if_no_one_else_does(monkeypatch, options, walks):
    seen, opened = [], library.open_cdcl
    monkeypatch.setattr(library, "open_cdcl", lambda *given: seen.append(given[3]) or opened(*given))
    assert pmp_cli.solve(random_ksat(3, 50, 6, 1), **options).stage == "cdcl"
    assert ["sls" not in settings for settings in seen] == [walks]


def test_a_huge_growth_does_not_overflow():
    assert pmp_cli.solve(random_ksat(3, 2000, 8, 1), growth=1e200, attempts=1).reason == "out of attempts"


def test_attempts_grow_fast_when_far_from_a_solution_and_slowly_when_near():
    def lengths(graph):
        traces = pmp_cli.solve(graph, attempts=5, trace=True, only="psp").trace
        return [len(trace.gamma) for trace in traces if trace.stage == "psp"]

    assert lengths(random_ksat(3, 2000, 8, 1))[:3] == [10, 40, 160]
    units = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]  # Any assignment breaks one.
    assert lengths(pmp_cli.from_clauses(units))[:3] == [10, 11, 12]


def test_time_goes_to_what_gets_closest():
    assert shares(pmp_cli.solve(random_ksat(3, 10_000, 4.3, 1), attempts=7, without="cdcl"))["psp"] > 0.8
    assert shares(pmp_cli.solve(random_ksat(3, 200, 5, 1), attempts=6, without="cdcl"))["psp"] < 0.5


@pytest.fixture
def engines(monkeypatch):
    """The kind of engine and the length of each attempt by SP, where any dense formula counts as large."""
    monkeypatch.setattr("pmp_cli.sat.backend.STREAMED_CLAUSES", 0)
    monkeypatch.setenv("PMP_MAX_ENCODING_SIZE", "0")
    attempt, seen = Perturbed.attempt, []

    def spy(method, sweeps):
        if method.name == "psp":
            seen.append((type(getattr(method.engine, "engine", method.engine)).__name__, sweeps))
        return attempt(method, sweeps)

    monkeypatch.setattr(Perturbed, "attempt", spy)
    return seen


def test_the_stream_solves_long_clauses_alike_on_any_number_of_jobs(engines, retune):
    retune(layout, staged_literals=0)
    one, two = (pmp_cli.solve(random_ksat(5, 8000, 19.5, 1), jobs=jobs) for jobs in (1, 2))
    assert one.solved and one.stage.startswith("psp") and (one.values == two.values).all()
    assert {kind for kind, _ in engines} == {"StreamEngine"}


def test_a_stream_that_gets_nowhere_gives_way_to_the_engine(engines):
    assert not pmp_cli.solve(random_ksat(5, 1100, 40, 1), attempts=8).solved
    kinds = [kind for kind, _ in engines]
    change = kinds.index("ClauseEngine")
    assert change >= 2 and "StreamEngine" not in kinds[change:]
    assert engines[change][1] == engines[change - 1][1]


@pytest.mark.parametrize(
    ("k", "alpha", "options"), [(3, 4, {}), (5, 16, {"method": "psp"}), (5, 16, {"anneal": "linear"})]
)
def test_sparse_formulas_and_the_papers_sweeps_are_not_streamed(engines, k, alpha, options):
    pmp_cli.solve(random_ksat(k, 1500, alpha, 1), attempts=1, **options)
    assert {kind for kind, _ in engines} == {"ClauseEngine"}
