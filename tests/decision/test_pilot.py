import pytest

import pmp_cli
from pmp_cli.decision import passing, pilot
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing import layout

FAMILIES = {
    "clauses": lambda: random_ksat(3, 40_000, 4.2, 1),
    "colors": lambda: random_graph(30_000, 4.55, 1).with_colors(3),
    "stream": lambda: random_ksat(5, 10_000, 19.5, 1),
}


@pytest.fixture(autouse=True)
def small_problems_get_one(monkeypatch, retune):
    monkeypatch.setattr("pmp_cli.sat.backend.STREAMED_CLAUSES", 0)
    retune(passing, piloted_sweep=0)
    retune(pilot, scale=2, least_violated=5)
    retune(layout, staged_literals=0)


def first_length(graph, **options):
    """The T of the first attempt that is shown, which is stopped there."""

    class Seen(Exception):
        pass

    def watch(progress):
        raise Seen(progress.iterations)

    with pytest.raises(Seen) as seen:
        pmp_cli.solve(graph, only=["psp"], progress=watch, **options)
    return seen.value.args[0]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_problem_begins_with_a_long_attempt_and_threads_do_not_change_its_answer(family):
    graph = FAMILIES[family]()
    one, two = (pmp_cli.solve(graph, only=["psp"], trace=True, jobs=jobs) for jobs in (1, 2))
    assert one.solved and (one.values == two.values).all()
    assert len(one.trace[0].gamma) > 25
    assert one.iterations == sum(len(trace.gamma) for trace in one.trace)


@pytest.mark.parametrize(("options", "sweeps"), [({"iterations": 12}, 12), ({"attempts": 3}, 10)])
def test_attempts_that_the_user_has_planned_stay(options, sweeps):
    assert first_length(FAMILIES["clauses"](), **options) == sweeps


@pytest.mark.parametrize("alpha", [3, 4.6])
def test_without_a_forecast_the_first_attempt_is_short(alpha):
    assert first_length(random_ksat(3, 20_000, alpha, 1)) == 10
