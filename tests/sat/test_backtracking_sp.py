import random
from itertools import pairwise

import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import lower
from pmp_cli.errors import InputError
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.portfolio.engines import Messages
from pmp_cli.sat.backend import ClauseBackend, ClauseEngine
from pmp_cli.sat.presolve import propagate
from tests import small_problems


def test_it_agrees_with_brute_force():
    for seed in range(80):
        text, _, solutions = small_problems.cnf(random.Random(seed))
        result = pmp_cli.solve(pmp_cli.read(text.encode()), "bsp", attempts=2, seed=seed)
        assert result.solved == bool(solutions), text
        assert not result.solved or tuple(result.values.tolist()) in solutions


def test_pins_give_the_surveys_of_the_decimated_formula():
    formula = lower(random_ksat(3, 1500, 4.22, 1))
    whole = ClauseBackend(formula).engine(Messages(survey=True))
    whole.reset(1)
    assert whole.converge(500, 1e-5)[1]
    false, true = whole.surveys()
    pins = ((true > 0.95).astype(np.int32) - (false > 0.95)) * (np.arange(1500) % 2 == 0)
    whole.pin(pins)
    rest = ClauseBackend(propagate(formula, np.stack([pins <= 0, pins >= 0], 1).ravel())[0]).engine(
        Messages(True)
    )
    rest.reset(1)
    assert whole.converge(500, 1e-5)[1] and rest.converge(500, 1e-5)[1]
    free = rest.layout.place >= 0
    np.testing.assert_allclose(
        np.array(whole.surveys())[:, free], np.array(rest.surveys())[:, free], atol=2e-3
    )
    assert pins.any() and np.abs(whole.surveys()[1] - true)[free].max() > 0.02
    assert 0.8 < whole.surveys()[1][pins > 0].mean() < 0.999  # They still listen.


@pytest.mark.parametrize("backtrack", [0, 0.5, 0.8])
def test_it_releases_so_many_times_for_each_fixing(backtrack, monkeypatch):
    counts, pin = [], ClauseEngine.pin
    monkeypatch.setattr(
        ClauseEngine, "pin", lambda self, pins: counts.append(pins.astype(bool).sum()) or pin(self, pins)
    )
    graph = random_ksat(3, 3000, 4.15, 1)
    result = pmp_cli.solve(graph, "bsp", backtrack=backtrack, rho=0.01, attempts=1)
    assert result.solved and result.stage == "bsp+focused-walk" and counts[1] == 30
    steps = np.sign([after - before for before, after in pairwise(counts)])
    assert (steps < 0).sum() == pytest.approx(backtrack * (steps > 0).sum(), abs=1.5)


def test_it_refuses_other_problems_and_endless_backtracking():
    result = pmp_cli.solve(random_graph(500, 4.5, 1).with_colors(3), "bsp")
    assert result.status is pmp_cli.Status.UNSUPPORTED and "bsp takes clauses only" in result.error
    with pytest.raises(InputError, match="backtrack must be"):
        pmp_cli.solve(random_ksat(3, 10, 4, 1), "bsp", backtrack=1)
