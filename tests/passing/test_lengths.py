import math

import pytest

from pmp_cli.passing.lengths import TUNING, Outcome, forecast, next_length
from pmp_cli.portfolio.restarts import Schedule


def left(sweeps, tau):
    return 1e5 / sweeps * math.exp(-sweeps / tau)


def outcomes(tau):
    return [Outcome(sweeps, round(left(sweeps, tau))) for sweeps in (10, 40)]


@pytest.mark.parametrize("tau", [20, 70, 300])
def test_the_forecast_inverts_its_model(tau):
    assert left(forecast(*outcomes(tau)), tau) == pytest.approx(TUNING.aim, rel=0.1)


def test_only_a_near_forecast_is_followed():
    schedule = Schedule(10)
    assert next_length(schedule, *outcomes(70)) == pytest.approx(forecast(*outcomes(70)))
    assert next_length(schedule, *outcomes(70), finishable=1) < forecast(*outcomes(70)) / 2
    assert next_length(schedule, *outcomes(300)) == next_length(schedule, *outcomes(math.inf)) == 160
    assert next_length(schedule, None, Outcome(10, 500)) == 40
    assert next_length(schedule, Outcome(10, 5000), Outcome(40, 1)) < 45


def test_a_first_attempt_is_scaled_to_what_the_finisher_mends():
    lengths = [next_length(Schedule(10), None, Outcome(10, left), 100) for left in (50, 300, 700, 9000)]
    assert lengths == pytest.approx([15.2, 30, 70, 40], abs=0.1)


def test_a_finisher_that_mends_the_tail_shortens_only_a_long_fall():
    """The counts are from 3-SAT at α 4.2, which T = 100 solves at either size."""
    large, small = (Outcome(10, 9000), Outcome(40, 857)), (Outcome(10, 451), Outcome(40, 38))
    assert 100 < next_length(Schedule(10), *large, mends_tail=True) < 160 < next_length(Schedule(10), *large)
    assert forecast(*small, mends_tail=True) == forecast(*small)


@pytest.mark.parametrize(
    ("violated", "repeats", "steps"), [(4, 0, 0.5), (4, 2, 0.25), (4, 8, 0.1), (12, 8, 1.5)]
)
def test_repeated_near_misses_slow_the_growth(violated, repeats, steps):
    length = next_length(Schedule(10), Outcome(90, 4), Outcome(100, violated, repeats))
    assert length == pytest.approx(100 * 2**steps)


def test_a_growth_of_one_keeps_the_length():
    assert next_length(Schedule(40, growth=1), Outcome(40, 900), Outcome(40, 50)) == 40
