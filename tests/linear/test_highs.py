"""HiGHS beside exact search, on numbers that floating point cannot tell apart."""

import itertools
import random

import pytest

import pmp_cli

NUMBERS = {
    "small": lambda rng: rng.randint(-20, 20),
    "nearly equal": lambda rng: rng.choice([-1, 1]) * (99_990 + rng.randint(0, 3)),
    "nearly equal and huge": lambda rng: rng.choice([-1, 1]) * (10**15 + rng.randint(0, 3)),
    "far apart": lambda rng: rng.choice([-1, 1]) * (10 ** rng.randint(0, 15) + rng.randint(0, 1)),
}
VARIABLES = 6


def dot(coefficients, values):
    return sum(a * b for a, b in zip(coefficients, values, strict=True))


def terms(coefficients):
    return f"<list>x[]</list><coeffs>{' '.join(map(str, coefficients))}</coeffs>"


@pytest.mark.parametrize("in_rows", ["small", "nearly equal", "far apart"])
@pytest.mark.parametrize("in_costs", NUMBERS)
def test_no_cost_or_bound_is_false(in_rows, in_costs):
    proved = 0
    for seed in range(8):
        rng = random.Random(seed)
        planted, goal = [rng.randint(0, 2) for _ in range(VARIABLES)], rng.choice([min, max])
        rows = [[NUMBERS[in_rows](rng) for _ in planted] for _ in range(3)]
        costs = [NUMBERS[in_costs](rng) for _ in planted]
        sums = "".join(
            f"<sum>{terms(row)}<condition>(le,{dot(row, planted)})</condition></sum>" for row in rows
        )
        tag = f"{goal.__name__}imize"
        text = (
            f'<instance format="XCSP3" type="COP"><variables><array id="x" size="[{VARIABLES}]">0..2</array>'
            f"</variables><constraints>{sums}</constraints>"
            f'<objectives><{tag} type="sum">{terms(costs)}</{tag}></objectives></instance>'
        )
        optimum = goal(
            dot(costs, values)
            for values in itertools.product(range(3), repeat=VARIABLES)
            if all(dot(row, values) <= dot(row, planted) for row in rows)
        )
        alone = pmp_cli.solve(
            text.encode(), only="highs", timeout=10 if in_rows == in_costs == "small" else 0.1
        )
        assert alone.status != "unsatisfiable" and alone.error is None
        assert alone.cost is None or goal(alone.cost, optimum) == optimum
        assert alone.bound is None or goal(alone.bound, optimum) == alone.bound
        proved += bool(alone.optimal)
        assert pmp_cli.solve(text.encode()).cost == optimum
    assert proved == 8 or (in_rows, in_costs) != ("small", "small")
