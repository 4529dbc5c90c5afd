import math
import random

import pytest

from pmp_cli.portfolio.weights import Merit, Trend, cores_for, shares


def trend(*distances):
    """After steps that each double its work."""
    result = Trend()
    for step, distance in enumerate(distances):
        result = result.after(distance, 2**step)
    return result


def parts(*arguments):
    claims = shares(*arguments)
    return [claim / sum(claims) for claim in claims]


def test_without_progress_shape_decides():
    assert parts([3, 1, 0], [None] * 3) == [0.75, 0.25, 0]


def test_a_search_that_gains_gets_half_whatever_the_shape_says():
    gaining, stuck = trend(1000, 400, 150), trend(*[100] * 8)
    assert parts([1 / 64, 4, 32], [gaining, stuck, None])[0] == pytest.approx(0.5, abs=0.02)


def test_momentum_fades_and_no_one_starves():
    stalled = [parts([1, 1, 8], [trend(*[5] * steps), trend(*[9000] * 40), None]) for steps in (1, 3, 12)]
    assert stalled[0][0] > stalled[1][0] > stalled[2][0] > 0.1
    assert all(part > 0 for row in stalled for part in row)
    assert stalled[2][1] == pytest.approx(stalled[2][0] / 64, rel=0.02)


def test_an_untried_search_waits_longer_while_another_gains():
    gaining, stalled = (parts([1, 1], [first, Trend()])[1] for first in (trend(100, 30), trend(*[100] * 6)))
    assert 0 < gaining < stalled / 8


def test_merit_goes_to_late_and_large_gains_and_fades():
    merit = Merit(1)
    merit.earn(0, 0.9, clock=1)
    merit.earn(1, 0.1, clock=10)
    merit.earn(2, 0.01, clock=10)
    now, later = merit.shares(10), merit.shares(100)
    assert now[1] > now[2] > now[0]
    assert (sum(now.values()), sum(later.values())) == pytest.approx((1, 0.1))


@pytest.mark.parametrize("jobs", [1, 2, 8, 64])
def test_every_core_is_used_if_anyone_can_use_it(jobs):
    draw = random.Random(jobs)
    for _ in range(100):
        claims = [draw.choice([0, draw.random() ** 4]) for _ in range(6)]
        most = [draw.choice([1, 1, math.inf]) for _ in claims]
        cores = cores_for(claims, most, jobs)
        usable = sum(limit for claim, limit in zip(claims, most, strict=True) if claim)
        assert sum(cores) == pytest.approx(min(jobs, usable))
        assert all((own > 0) == (claim > 0) for own, claim in zip(cores, claims, strict=True))
        assert all(own <= limit for own, limit in zip(cores, most, strict=True))
