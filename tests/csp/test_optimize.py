"""Optimization of XCSP3 against enumeration."""

import random
from itertools import permutations, product

import numpy as np
import pytest

import pmp_cli
from pmp_cli.csp.presolve.goals import Goal
from pmp_cli.kernels.csp.core import BranchAndBound, Lns, NetworkLayout
from tests.model.constraints.enumeration import instance
from tests.networks import Model, queens, random_model, satisfiable

COSTS = {
    "sum": sum,
    "product": lambda terms: int(np.prod(terms)),
    "minimum": min,
    "maximum": max,
    "nValues": lambda terms: len(set(terms)),
    "lex": tuple,
}


def random_case(seed, operator):
    """An instance, its solutions' costs as they compare, and the best of those."""
    draw = random.Random(f"{operator} {seed}")
    domains = [sorted(draw.sample(range(-3, 6), 4)) for _ in range(4)]
    weights, limit = [draw.randint(-3, 3) for _ in range(4)], draw.randint(-6, 6)
    factors = [1] * 4 if operator == "lex" else [draw.choice([-2, 1, 1, 3]) for _ in range(4)]
    sense, best = draw.choice([("minimize", min), ("maximize", max)])
    coeffs = "" if operator == "lex" else f"<coeffs>{' '.join(map(str, factors))}</coeffs>"
    graph = instance(
        domains,
        f"<allDifferent>x0 x1 x2</allDifferent><sum><list>x0 x1 x2 x3</list>"
        f"<coeffs>{' '.join(map(str, weights))}</coeffs><condition>(le,{limit})</condition></sum>",
        f'<objectives><{sense} type="{operator}"><list>x0 x1 x2 x3</list>{coeffs}</{sense}></objectives>',
    )
    costs = {
        x: COSTS[operator]([a * b for a, b in zip(x, factors, strict=True)])
        for x in product(*domains)
        if len(set(x[:3])) == 3 and np.dot(x, weights) <= limit
    }
    return graph, costs, best(costs.values(), default=None)


def check(seed, operator, **options):
    graph, costs, optimum = random_case(seed, operator)
    result = pmp_cli.solve(graph, optimize=True, seed=seed, **options)
    if result.values is None:
        assert optimum is None
        return result
    cost = costs[tuple(result.values.tolist())]
    assert not result.optimal or cost == optimum
    cost, optimum = (cost[0], optimum[0]) if operator == "lex" else (cost, optimum)
    assert result.cost == cost
    assert result.bound is None or min(result.bound, cost) <= optimum <= max(result.bound, cost)
    return result


@pytest.mark.parametrize("method", ["auto", "complete"])
@pytest.mark.parametrize("operator", COSTS)
def test_every_objective_is_brought_to_its_optimum(operator, method):
    for seed in range(6):
        result = check(seed, operator, method=method)
        assert result.optimal or result.status is pmp_cli.Status.UNSATISFIABLE


@pytest.mark.parametrize("operator", COSTS)
def test_a_method_of_the_paper_searches_alone(operator):
    results = [check(seed, operator, method="pbp", attempts=5) for seed in range(2)]
    assert {result.stage for result in results if result.values is not None} == {"pbp"}


@pytest.mark.parametrize("operator", ["sum", "maximum"])
def test_clause_learning_alone_reaches_and_proves_the_optimum(operator):
    result = check(1, operator, only="cdcl")
    assert result.optimal
    assert result.stage == "cdcl"


def test_no_bound_passes_the_optimum_while_the_searches_take_short_turns(monkeypatch):
    monkeypatch.setattr("pmp_cli.csp.problem.MOST_TURN", 3000)
    distances = np.random.default_rng(0).integers(1, 99, (7, 7))
    legs = "".join(
        f"<element><list>{' '.join(map(str, row))}</list><index>x{i}</index><value>x{7 + i}</value></element>"
        f"<intension>ne(x{i},{i})</intension>"
        for i, row in enumerate(distances)
    )
    cities, lengths = (" ".join(f"x{i}" for i in range(first, first + 7)) for first in (0, 7))
    objective = f'<objectives><minimize type="sum">{lengths}</minimize></objectives>'
    graph = instance([range(7)] * 7 + [range(99)] * 7, f"<circuit>{cities}</circuit>{legs}", objective)
    shortest = min(distances[[0, *rest], [*rest, 0]].sum() for rest in permutations(range(1, 7)))
    seen = []
    result = pmp_cli.solve(graph, optimize=True, seed=0, progress=seen.append)
    assert (result.cost, result.optimal) == (shortest, True)
    bounds = [each.bound for each in seen if each.bound is not None]
    assert bounds and max(bounds) <= shortest


def test_a_cost_too_large_for_a_sum_is_still_optimized():
    objective = '<objectives><maximize type="lex">x0 x1 x2</maximize></objectives>'
    graph = instance([[0, 2**40]] * 3, "<intension>ne(x0,x1)</intension>", objective)
    result = pmp_cli.solve(graph, optimize=True)
    assert (result.values.tolist(), result.optimal) == ([2**40, 0, 2**40], True)


def kernel_for(kind, model, terms):
    kernel = kind(NetworkLayout(Goal(model.packed(), range(len(terms)), terms, 1, 0).under()))
    kernel.start(None, 1)
    return kernel


def total(terms, sample):
    return sum(int(own[x]) for own, x in zip(terms, sample, strict=True))


def test_both_kernels_reach_the_least_total_and_only_one_claims_it():
    rng = np.random.default_rng(0)
    for model in satisfiable(lambda rng: random_model(rng, 5, 3), 15):
        terms = [rng.integers(-20, 20, len(domain)) for domain in model.domains]
        solutions = sorted(model.solutions(), key=lambda sample: total(terms, sample))
        for kind in (BranchAndBound, Lns):
            kernel = kernel_for(kind, model, terms)
            kernel.adopt(np.array(solutions[-1], np.int32), total(terms, solutions[-1]))
            kernel.run(3 * 10**6)
            assert kernel.cost == total(terms, kernel.best()) == total(terms, solutions[0])
            assert model.broken(kernel.best()) == 0
            assert kernel.exhausted == (kind is BranchAndBound)


@pytest.mark.parametrize("kind", [BranchAndBound, Lns])
def test_slicing_changes_nothing(kind):
    terms = list(np.random.default_rng(0).integers(0, 99, (16, 16)))
    first = kernel_for(BranchAndBound, queens(16), terms)
    first.run(10**6)
    whole, sliced = (kernel_for(kind, queens(16), terms) for _ in range(2))
    for kernel, calls in ((whole, 1), (sliced, 1000)):
        kernel.adopt(first.best(), first.cost)
        for _ in range(calls):
            kernel.run(10**7 // calls)
    assert whole.cost == sliced.cost < first.cost
    assert whole.best().tolist() == sliced.best().tolist()


def test_a_goal_must_be_a_sum():
    for network in (queens(4).packed(), Model([np.arange(2)], []).packed()):
        with pytest.raises(ValueError, match="goal"):
            BranchAndBound(NetworkLayout(network))
