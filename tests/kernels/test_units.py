import random
from array import array

import pytest

from pmp_cli.kernels.sat.units import UnitPropagator


def closure(clauses, assumed):
    """What unit propagation derives; None for a conflict."""
    true = set(assumed)
    while not any(-literal in true for literal in true):
        left = [{x for x in clause if -x not in true} for clause in clauses if not true & set(clause)]
        if not (short := [clause for clause in left if len(clause) < 2]):
            return true
        if not short[0]:
            return None
        true |= short[0]
    return None


def test_conflicts_cores_and_consequences_agree_with_a_plain_fixpoint():
    sizes = set()
    for rng in map(random.Random, range(40)):
        units, clauses = UnitPropagator(), []
        for variables in range(4, 30):
            literals = [sign * variable for variable in range(1, min(variables, 12)) for sign in (1, -1)]
            clauses.append(rng.choices(literals, k=rng.choice([1, 2, 2, 2, 3, 3, 3, 4])))
            units.add(array("i", [*clauses[-1], 0]))
            assert units.refuted == (closure(clauses, []) is None)
            assumed = rng.choices([*literals, 99], k=4)
            if (core := units.assume(array("i", assumed))) is None:
                assert set(units.derived()) == closure(clauses, assumed) - closure(clauses, [])
            else:
                assert set(core) <= set(assumed) and closure(clauses, core) is None
                sizes.add(len(core))
    assert sizes >= {0, 1, 2, 3}


def test_what_would_be_read_out_of_bounds_is_refused():
    units = UnitPropagator()
    for call, literals in (units.add, [1]), (units.add, [-(2**31), 0]), (units.assume, [0]):
        with pytest.raises(ValueError, match="invalid kernel input"):
            call(array("i", literals))
