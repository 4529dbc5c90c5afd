from contextlib import closing
from itertools import product

import pytest

from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.maxsat.polynomial_watchdog import PolynomialWatchdog


@pytest.mark.parametrize("weights", [(1, 1, 1, 1, 1), (3, 5, 6, 7, 30), (6, 6, 12, 18, 9)])
def test_exactly_the_sums_up_to_the_ceiling_are_allowed(weights):
    with closing(Cdcl()) as cdcl:
        cdcl.fresh(len(weights))
        ceiling = PolynomialWatchdog(dict(enumerate(weights, 1)), 20)
        ceiling.load(cdcl)
        for most, false in product((0, 2, 3, 8, 11, 15, 20), product((0, 1), repeat=len(weights))):
            literals = [-wish if paid else wish for wish, paid in enumerate(false, 1)]
            cost = sum(weight * paid for weight, paid in zip(weights, false, strict=True))
            assert cdcl.solve(1000, literals + ceiling.at(most)) == (cost <= most)
