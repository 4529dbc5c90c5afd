from functools import cache

import numpy as np
import pytest

import pmp_cli
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing.annealing import Focused, Linear

# Each is past its threshold, so every attempt runs to its end.
UNSOLVABLE = {
    "clauses": lambda: (random_ksat(3, 1500, 4.45, 1), "psp"),
    "colors": lambda: (random_graph(1000, 36, 1).with_colors(9), "pbp"),
    "general": lambda: (random_tables(), "pbp"),
}


@cache
def random_tables():
    rng, names = np.random.default_rng(1), [f"x{i}" for i in range(200)]
    conflicts = [
        (rng.choice(names, 3, replace=False).tolist(), rng.integers(3, size=(3, 3)).tolist())
        for _ in range(2200)
    ]
    return pmp_cli.from_tables(dict.fromkeys(names, range(3)), conflicts=conflicts)


def test_traces_show_the_papers_ramp_and_a_first_focused_attempt_follows_it():
    graph = random_ksat(3, 1000, 4.6, 1)
    linear, focused = (
        pmp_cli.solve(graph, "psp", attempts=5, anneal=anneal, trace=True) for anneal in ("linear", "focused")
    )
    assert [len(trace.gamma) for trace in linear.trace] == [10, 20, 40, 80, 160]
    assert (linear.iterations, linear.last_iterations) == (310, 160)
    for trace in *linear.trace, focused.trace[0]:
        np.testing.assert_allclose(trace.gamma, np.linspace(0, 1, len(trace.gamma)))
    assert np.median(focused.trace[-1].gamma) < 0.2
    assert focused.trace[-1].violated[-1] < focused.trace[-1].violated[0]


def distance_from_an_even_climb(trace):
    climb = trace.polarization[20:-40]
    return np.abs(climb - np.linspace(climb[0], climb[-1], len(climb))).mean() / (climb[-1] - climb[0])


@pytest.mark.parametrize("kind", UNSOLVABLE)
def test_polarization_climbs_evenly_under_focus_alone(kind):
    graph, method = UNSOLVABLE[kind]()
    linear = pmp_cli.solve(graph, method, iterations=640, attempts=1, anneal="linear", trace=True).trace[-1]
    options = {"iterations": 40, "growth": 4, "attempts": 3, "trace": True}
    focused = [pmp_cli.solve(graph, method, seed=seed, **options).trace[-1] for seed in range(2)]
    assert np.mean([distance_from_an_even_climb(trace) for trace in focused]) < 0.18
    assert distance_from_an_even_climb(linear) > 0.28
    for trace in focused:
        assert trace.gamma.min() >= 0 and trace.gamma.max() == trace.gamma[-1] == 1


@pytest.mark.parametrize("kind", UNSOLVABLE)
def test_slices_do_not_change_the_schedule(kind, monkeypatch):
    graph, method = UNSOLVABLE[kind]()
    whole = pmp_cli.solve(graph, method, attempts=3, trace=True).trace[-1]
    monkeypatch.setattr("pmp_cli.portfolio.run.SLICE_WORK", 1)
    assert (pmp_cli.solve(graph, method, attempts=3, trace=True).trace[-1].gamma == whole.gamma).all()


@pytest.mark.parametrize("sweeps", [1, 2, 3, 4, 5, 6, 7, 100])
@pytest.mark.parametrize("level", [0.5, 1])
def test_a_schedule_of_any_length_ends_at_one_even_without_a_climb(sweeps, level):
    before = Linear(1)
    before.record(np.ones(1), np.full(1, level))
    schedule = Focused(sweeps, before)
    while schedule.done < sweeps:
        gammas, pace = schedule.stretch(2)
        assert 1 <= len(gammas) <= 2 and (pace is None or np.isfinite(pace).all())
        schedule.record(gammas, np.full(len(gammas), 0.75))
    assert (schedule.done, schedule.gamma) == (sweeps, 1)


def test_bp_does_not_lock_the_same_triangle_in_every_attempt():
    graph = random_graph(2000, 4.4, 1).with_colors(3)
    assert all(pmp_cli.solve(graph, "pbp", seed=seed).solved for seed in range(10))
