import numpy as np
import pytest

import pmp_cli
from pmp_cli.experiments.generators import random_ksat
from pmp_cli.methods.annealing import Profile, Ramp

TIMES = np.linspace(0, 1, 1000)


def focused(polarization):
    profile = Profile()
    profile.add(TIMES, TIMES, polarization)
    return profile.focused().at(TIMES)


@pytest.mark.parametrize("center", [0.05, 0.3, 0.8, 0.99])
def test_the_ramp_dwells_where_polarization_climbed(center):
    gammas = focused(0.5 + 0.4 / (1 + np.exp((center - TIMES) * 20 / center)))
    assert gammas[0] == 0 and gammas[-1] == 1 and (np.diff(gammas) >= 0).all()
    assert ((gammas > 0.45 * center) & (gammas < 1.1 * center)).mean() >= 0.75


@pytest.mark.parametrize("polarization", [np.full(1000, 0.5), 1 - TIMES / 2])
def test_without_a_climb_the_ramp_stays_linear(polarization):
    assert (focused(polarization) == Ramp().at(TIMES)).all()


def test_traces_show_the_papers_ramp_or_the_focused_one():
    graph = random_ksat(3, 1000, 4.6, 1)
    linear, learned = (
        pmp_cli.solve(graph, "psp", attempts=5, anneal=anneal, trace=True) for anneal in ("linear", "focused")
    )
    assert [len(trace.gamma) for trace in linear.trace] == [10, 20, 40, 80, 160]
    assert (linear.iterations, linear.last_iterations) == (310, 160)
    for trace in *linear.trace, learned.trace[0]:
        np.testing.assert_allclose(trace.gamma, np.linspace(0, 1, len(trace.gamma)))
    assert np.median(learned.trace[-1].gamma) < 0.2
    assert learned.trace[-1].violated[-1] < learned.trace[-1].violated[0]
