import numpy as np
import pytest

from pmp_cli import from_clauses
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report

GRAPH = from_clauses([[1, 2, 3]], soft=[[-1], [-2], [-3]], weights=[2, 3, 5])


def found(stage, *values):
    return Report(stage, values=np.array(values))


@pytest.fixture
def best():
    changes = []
    best = Incumbent(GRAPH, GRAPH.objective, lambda now, improved: changes.append((*now.reported, improved)))
    best.changes = changes
    return best


def test_only_what_is_better_is_kept_and_announced(best):
    for report in found("a", 0, 1, 0), found("b", 0, 0, 1), Report("c", bound=1), Report("d", bound=0):
        best.accept(report)
    assert (best.stage, best.cost, best.bound, best.settled) == ("a", 3, 1, False)
    assert best.changes == [(3, None, True), (3, 1, False)]


def test_a_refutation_is_a_bound_once_there_is_a_solution(best):
    best.accept(found("a", 1, 0, 0))
    best.accept(Report("b", refuted=True, proof="none is better"))
    assert (best.optimal, best.stage, best.proof, best.refutation) == (True, "a", "none is better", None)


def test_the_solution_is_a_copy(best):
    best.accept(report := found("a", 1, 0, 0))
    report.values[0] = 0
    assert best.values.tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("reports", "message"),
    [
        ([found("a", 0, 0, 0)], "a gave a false solution"),
        ([found("a", 1, 0, 0), Report("b", bound=3)], "passes the bound"),
        ([Report("b", bound=3), found("a", 1, 0, 0)], "ruled out"),
        ([Report("b", refuted=True), found("a", 1, 0, 0)], "ruled out"),
    ],
)
def test_a_false_claim_is_caught(best, reports, message):
    with pytest.raises(AssertionError, match=message):
        for report in reports:
            best.accept(report)


def test_snapshots_stand_apart_until_they_are_merged(best):
    best.accept(found("a", 0, 0, 1))
    first, second = best.snapshot(), best.snapshot()
    first.accept(found("b", 1, 0, 0))
    second.accept(found("c", 0, 1, 0))
    second.accept(Report("c", bound=2, proof="why"))
    assert (best.cost, best.bound, len(best.changes)) == (5, None, 1)
    best.merge(first)
    best.merge(second)
    assert (best.stage, best.cost, best.optimal, best.proof) == ("b", 2, True, "why")


def test_a_snapshot_cannot_refute_what_has_been_solved(best):
    (other := best.snapshot()).accept(Report("b", refuted=True))
    best.accept(found("a", 1, 0, 0))
    with pytest.raises(AssertionError, match="b refuted what a has solved"):
        best.merge(other)
