"""The backtracker ends in a solution if there is one, and is exhausted only if there is none."""

from itertools import combinations, permutations

import numpy as np
import pytest

import pmp_cli
from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.presolve import lower
from pmp_cli.errors import Refuted
from pmp_cli.model.factors import ANY, DenseFactor, DistinctFactor, LinearFactor
from tests.networks import WHOLE_KINDS, Model, queens, random_model, random_whole


def is_solved(model, seed=0):
    try:
        search = NetworkBackend(model.packed()).searchers()[0]
    except Refuted:
        return False
    search.start(None, seed)
    solved = search.run(10**10) == 0
    assert solved != search.exhausted
    assert not solved or model.broken(search.best()) == 0
    return solved


@pytest.mark.parametrize("kind", ["mixed", *WHOLE_KINDS])
def test_small_models_are_decided_as_by_enumeration(kind):
    verdicts = set()
    for seed in range(25):
        rng = np.random.default_rng(seed)
        model = random_model(rng, 5, 5) if kind == "mixed" else random_whole(rng, kind)
        verdicts.add(expected := bool(model.solutions()))
        assert is_solved(model, seed) == expected, seed
    assert verdicts == {False, True}


def test_restarts_and_their_nogoods_lose_no_solution():
    """Each has one solution at most, and takes many restarts. The wide ones are searched by halves."""
    for seed in range(12):
        rng = np.random.default_rng(seed)
        count, size = (18, 2) if seed % 4 < 2 else (4, 24)
        values, weights = np.arange(size), rng.integers(10**8, 2 * 10**8, count)
        totals = np.zeros(1, np.int64)
        for weight in weights:
            totals = np.add.outer(totals, weight * values).ravel()
        target = int(np.sort(totals)[len(totals) // 2]) + seed % 2
        factor = LinearFactor(range(count), [weight * values for weight in weights], target, target)
        assert is_solved(Model([values] * count, [factor]), seed) == (target in totals)


def test_pigeons_stated_pair_by_pair_are_refuted():
    holes = np.arange(7)
    factors = [DenseFactor(pair, holes[:, None] != holes) for pair in combinations(range(8), 2)]
    assert not is_solved(Model([holes] * 8, factors))


def test_presolve_leaves_an_all_different_exactly_the_values_of_its_solutions():
    pruned = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        domains = [np.sort(rng.choice(6, rng.integers(2, 4), replace=False)) for _ in range(5)]
        model = Model(
            domains, [DistinctFactor(range(5), [np.where(d == seed % 12, ANY, d) for d in domains])]
        )
        used = model.counts() > 0
        if used.any():
            assert lower(model.graph(), specialize=False).choices.allowed.tolist() == used.tolist()
            pruned += not used.all()
    assert pruned > 10


def test_a_sum_that_no_permutation_has_is_refuted():
    values = np.arange(5)
    weights = [values * 2**k for k in range(5)]
    totals = {sum(x * 2**k for k, x in enumerate(order)) for order in permutations(range(5))}
    for total in range(min(totals), min(totals) + 30):
        factors = [DistinctFactor(range(5), [values] * 5), LinearFactor(range(5), weights, total, total)]
        assert is_solved(Model([values] * 5, factors)) == (total in totals)


@pytest.mark.parametrize("method", ["auto", "complete"])
def test_all_solutions_are_given_and_known_to_be_all(method):
    solutions = pmp_cli.solutions(queens(6).graph(), 10, method=method, seed=0)
    found = sorted(result.values.tolist() for result in solutions)
    assert found == [[1, 3, 5, 0, 2, 4], [2, 5, 1, 4, 0, 3], [3, 0, 4, 1, 5, 2], [4, 2, 0, 5, 3, 1]]
    assert solutions.exhausted
