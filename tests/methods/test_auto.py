import itertools
from collections import Counter

import pmp_cli
from pmp_cli import Status
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.methods.run import Run


def test_the_result_names_the_stage():
    assert pmp_cli.solve(pmp_cli.from_clauses([[1, 2], [-2, 3]])).stage == "simplification"
    assert pmp_cli.solve(pmp_cli.from_edges([(0, 1), (1, 2)]), colors=2).stage == "greedy"
    assert pmp_cli.solve(random_ksat(3, 5000, 4.15, 1)).stage.startswith("psp")
    assert pmp_cli.solve(random_graph(2000, 31, 1), colors=9).stage.startswith("pbp")


def test_surveys_are_not_chosen_past_their_bound_on_colors():
    assert pmp_cli.solve(pmp_cli.from_edges([(0, 1)]), colors=40, seed=1).solved
    assert len(list(pmp_cli.solutions(pmp_cli.from_edges([], 2), 2, colors=40))) == 2


def test_a_large_clique_is_a_proof():
    result = pmp_cli.solve(pmp_cli.from_edges(itertools.combinations(range(6), 2)), colors=5)
    assert result.status is Status.UNSATISFIABLE and "clique of 6" in result.reason


def test_on_the_largest_problems_rivals_wait_until_the_lead_stalls(monkeypatch):
    monkeypatch.setattr("pmp_cli.engines.clauses.STAGED_LITERALS", 0)
    reports = []
    pmp_cli.solve(random_ksat(3, 300, 8, 1), attempts=4, progress=reports.append)
    assert min(report.attempt for report in reports if report.stage == "clause-weighting") == 3


def test_time_goes_to_what_gets_closest(monkeypatch):
    walk = Run.walk

    def share_of_walks(graph):
        spent = Counter()

        def spy(run, search, work):
            spent["walks"] += work
            fewest = walk(run, search, work)
            spent["all"] = run.work
            return fewest

        monkeypatch.setattr(Run, "walk", spy)
        assert not pmp_cli.solve(graph, attempts=7).solved
        return spent["walks"] / spent["all"]

    assert share_of_walks(random_ksat(3, 10_000, 4.3, 1)) < 0.35
    assert share_of_walks(random_ksat(3, 200, 5, 1)) > 0.5
