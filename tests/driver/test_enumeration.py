import random
from dataclasses import replace

import numpy as np
import pytest

import pmp_cli
from tests import small_problems
from tests.formulas import models, random_clauses


@pytest.mark.parametrize("method", ["auto", "complete"])
@pytest.mark.parametrize("form", ["cnf", "col"])
def test_all_solutions_come_and_then_it_says_so(form, method):
    for seed in range(12):
        text, colors, expected = getattr(small_problems, form)(random.Random(seed))
        if len(expected) < 100:
            found = pmp_cli.solutions(pmp_cli.read(text.encode()), 100, method, colors=colors)
            listed = [tuple(result.values.tolist()) for result in found if result.solved]
            assert sorted(listed) == sorted(expected) and found.exhausted, text


def test_solutions_differ_on_the_projection():
    clauses = random_clauses(random.Random(3), 8, 20)
    graph = replace(pmp_cli.from_clauses(clauses, 8), projection=np.array([1, 4, 6], np.int32))
    found = pmp_cli.solutions(graph, 100, assumptions=[-1])
    shown = [(model[1], model[4], model[6]) for model in (result.assignment for result in found)]
    assert sorted(shown) == sorted({(m[1], m[4], m[6]) for m in models([*clauses, [-1]], 8)})
    assert len(shown) > 1 and found.exhausted


@pytest.mark.parametrize(("method", "count"), [("pbp", 9), ("auto", 2)])
def test_nothing_is_claimed_without_a_proof(instances, method, count):
    found = pmp_cli.solutions(instances / "example.cnf", count, method)
    assert len(list(found)) == min(3, count) and not found.exhausted


def test_many_solutions_are_listed_in_blocks_without_repeats():
    chain = [[-at, at + 1] for at in range(1, 4)]
    found = pmp_cli.solutions(pmp_cli.from_clauses(chain, variables=13), 5000)
    results = list(found)
    assert len({result.values.tobytes() for result in results}) == len(results) == 5 * 2**9
    assert found.exhausted and {result.stage for result in results[1:]} == {"backtracking"}
