import random

import numpy as np
import pytest

from pmp_cli.kernels.sat.enumerator import Enumerator
from tests.formulas import models


def enumerator(clauses, order, shown):
    literals = np.array([literal for clause in clauses for literal in clause], np.int32)
    return Enumerator(np.cumsum([0, *map(len, clauses)]), literals, np.array(order, np.int32), shown)


@pytest.mark.parametrize("steps", [3, 10**6])
def test_it_lists_one_model_for_each_setting_of_the_shown_variables(steps):
    counts = set()
    for rng in map(random.Random, range(80)):
        order = [rng.choice([-1, 1]) * variable for variable in rng.sample(range(1, 7), 6)]
        clauses = [rng.choices([*order, *(-x for x in order)], k=rng.randint(1, 5)) for _ in range(9)]
        listing, expected = enumerator(clauses, order, shown := rng.randint(1, 6)), models(clauses, 6)
        answers = filter(None, (listing.advance(steps) for _ in range(400)))
        found = [tuple(v if values[v] else -v for v in range(1, 7)) for values in answers]
        places = [abs(literal) - 1 for literal in order[:shown]]
        assert set(found) <= expected
        assert sorted(tuple(m[i] for i in places) for m in found) == sorted(
            {tuple(m[i] for i in places) for m in expected}
        )
        counts.add(len(found))
    assert 0 in counts and max(counts) > 10


@pytest.mark.parametrize("order", [[1], [1, -1], [1, 3]])
def test_an_order_must_have_each_variable_once(order):
    with pytest.raises(ValueError, match="invalid kernel input"):
        enumerator([[1, 2]], order, 1)
