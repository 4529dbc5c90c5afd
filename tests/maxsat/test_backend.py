from itertools import product

import numpy as np
import pytest

from pmp_cli.errors import Refuted
from pmp_cli.kernels.maxsat.soft import Metropolis, Weighting
from pmp_cli.maxsat.backend import UNIT, SoftEngine, WeightedBackend
from pmp_cli.maxsat.local_search import TUNING
from pmp_cli.portfolio.engines import Messages
from tests.weighted_formulas import Weighted, random_weighted


@pytest.mark.parametrize("simplified", [False, True])
def test_lowering_keeps_costs_and_the_optimum(simplified):
    for seed in range(40):
        problem = random_weighted(seed, variables=5)
        try:
            formula = problem.lowered(simplified)
        except Refuted:
            assert problem.optimum is None
            continue
        samples = [formula.fixed(np.array(values)) for values in product((0, 1), repeat=5)]
        costs = [formula.cost(sample) if formula.allows(sample) else None for sample in samples]
        assert costs == [problem.cost(sample) for sample in samples]
        assert min((cost for cost in costs if cost is not None), default=None) == problem.optimum


def test_soft_bp_gives_boltzmann_marginals_on_a_tree():
    problem = Weighted(5, [[1, -2]], [[2, 3, -4], [4, 5], [-1], [-5], [-3]], [3, 1, 2, 5, 4])
    engine = WeightedBackend(problem.lowered()).engine(Messages(precise=True))
    engine.reset(1)
    SoftEngine(engine, engine.problem).soften(1.5)
    assert engine.converge(100, 1e-12)[1]
    states = np.array([state for state in product((0, 1), repeat=5) if problem.cost(state) is not None])
    odds = np.exp([-1.5 * problem.cost(state) / np.mean(problem.weights) for state in states])
    assert engine.beliefs()[1::2] == pytest.approx(odds @ states / odds.sum(), abs=1e-9)


@pytest.mark.parametrize("rule", [*TUNING.partial_rules, *TUNING.soft_rules, "sweep", "focused"])
def test_a_walk_reaches_the_optimum_and_knows_its_cost(rule):
    tried = 0
    for seed in (seed for seed in range(30) if seed % 5 < 3):
        problem = random_weighted(seed)
        if problem.optimum is None or bool(problem.hard) != (rule in TUNING.partial_rules):
            continue
        formula, tried = problem.lowered(), tried + 1
        walk = WeightedBackend(formula).soft_walk(Metropolis if isinstance(rule, str) else Weighting)
        if isinstance(rule, str):
            walk.temperature, walk.focused = UNIT, rule == "focused"
        else:
            rule.apply(walk)
        walk.start(np.zeros(problem.variables, np.int32), seed)
        assert walk.run(1_000_000) == 0
        assert formula.base + walk.least == problem.cost(formula.fixed(walk.best())) == problem.optimum
    assert tried


def test_a_walk_refuses_weights_that_do_not_fit():
    starts, literals, lists = np.array([0, 1]), np.array([1], np.int32), np.zeros(1, np.int32)
    with pytest.raises(ValueError, match="weights"):
        Metropolis(
            starts, literals, np.array([0, 1, 1]), lists, 0, np.ones(2, np.int64), np.ones(1, np.int64)
        )


def test_an_imprinted_sample_stays_where_each_variable_is_held():
    problem = Weighted(4, [], [[1, 2], [-1, -2], [3, 4], [-3, -4]], [1] * 4)
    engine = WeightedBackend(problem.lowered()).engine(Messages(survey=True))
    for sample in [0, 1, 1, 0], [1, 0, 1, 0], [1, 0, 0, 1]:
        engine.reset(1)
        engine.imprint(np.array(sample, np.int32))
        engine.anneal(np.zeros(1), np.zeros(1))
        assert engine.sample().tolist() == sample
