import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.passing.gpu import card
from pmp_cli.portfolio.engines import Messages
from tests.streams import GRAPHS, by_the_equations

pytestmark = pytest.mark.usefixtures("gpu")


@pytest.mark.parametrize(
    ("name", "gamma"), [("mixed", 0.005), ("3-SAT", 0), ("3-SAT", 0.003), ("7-SAT", 0.09)]
)
def test_it_settles_at_a_fixed_point_of_reinforced_sp(name, gamma):
    formula = lower(GRAPHS[name]())
    engine, polarization = backend_for(formula).gpu_stream(Messages()), np.zeros(250)
    engine.reset(1)
    assert engine.anneal(np.full(250, gamma, float), polarization) == 250
    w = 2 ** (card.download(engine.warnings) / -4096)
    expected, beliefs = by_the_equations(formula, w, gamma)
    assert (w < 0.9).sum() > 100  # Not the trivial one.
    errors = np.abs(w - expected)  # A variable close to a tie may keep changing sides.
    assert errors.mean() < 3e-4 and np.quantile(errors, 0.995) < 0.01
    used = np.unique(np.abs(formula.literals)) - 1
    assert polarization[-1] == pytest.approx((beliefs**2 + (1 - beliefs) ** 2)[used].mean(), abs=1e-3)
    decided = used[np.abs(beliefs[used] - 0.5) > 0.01]
    assert (engine.sample()[decided] == (beliefs[decided] > 0.5)).all()


def test_a_long_clause_warns_the_one_variable_that_can_satisfy_it():
    """Its last literals are not held in registers."""
    forced = [[-v, other] for v in range(1, 12) for other in (20, 21)] + [[-20, -21], [-20, 21], [20, -21]]
    formula = lower(pmp_cli.from_clauses([list(range(1, 13)), *forced]))
    engine = backend_for(formula).gpu_stream(Messages())
    engine.reset(1)
    engine.anneal(np.full(100, 0.5), np.zeros(100))
    assert engine.solved and engine.sample()[:12].tolist() == [0] * 11 + [1]
    assert card.download(engine.warnings)[:12].argmax() == 11
