import random
from array import array

import pytest

from pmp_cli.kernels.sat.checker import Checker


def holds(clauses, values):
    return all(any(values[abs(literal)] == (literal > 0) for literal in clause) for clause in clauses)


def test_checks_and_flips_agree_with_evaluation():
    seen = set()
    for rng in map(random.Random, range(60)):
        checker, clauses, values = Checker(), [], bytearray(1)
        for variables in range(3, 18):
            new = [
                [rng.choice([-1, 1]) * v for v in rng.sample(range(1, variables + 1), 3)] for _ in range(2)
            ]
            clauses += new
            checker.add(array("i", [literal for clause in new for literal in (*clause, 0)]))
            values = values.ljust(variables + 1, b"\0")
            for _ in range(6):
                values[rng.randint(1, variables)] ^= 1
                seen.add(satisfied := checker.check(values))
                assert satisfied == holds(clauses, values)
                if satisfied:
                    values[variable := rng.randint(1, variables)] ^= 1
                    flipped = checker.flip(variable)
                    assert flipped == holds(clauses, values)
                    values[variable] ^= not flipped
    assert seen == {True, False}


def test_an_empty_clause_is_never_satisfied():
    checker = Checker()
    checker.add(array("i", [1, 0, 0, 1, 0]))
    assert not checker.check(b"\0\1")


def test_what_would_be_read_out_of_bounds_is_refused():
    checker = Checker()
    checker.add(array("i", [1, -2, 0]))
    for call, argument in (
        (checker.add, array("i", [1])),
        (checker.add, array("i", [-(2**31), 0])),
        (checker.check, b"\0\1"),
        (checker.flip, 3),
    ):
        with pytest.raises(ValueError, match="invalid kernel input"):
            call(argument)
