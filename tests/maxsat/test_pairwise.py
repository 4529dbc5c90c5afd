import itertools
import random

import numpy as np

from pmp_cli import from_clauses
from pmp_cli.maxsat.pairwise import is_pairwise, model_of
from pmp_cli.maxsat.presolve import weighted_formula
from pmp_cli.pairwise.annealers import annealer_for

VARIABLES = 7
SAMPLES = np.array(list(itertools.product((0, 1), repeat=VARIABLES)), np.int32)


def formula_of(hard, soft, weights):
    graph = from_clauses(hard, soft=soft, weights=weights, variables=VARIABLES)
    return weighted_formula(graph, graph.objective, False)


def random_formula(rng, hard_clauses, heaviest):
    safe = [rng.choice([-1, 1]) * v for v in range(1, VARIABLES + 1)]
    soft = [[rng.choice([-1, 1]) * x for x in rng.sample(safe, rng.randint(1, 2))] for _ in range(20)]
    hard = [rng.sample(safe, 2) for _ in range(hard_clauses)]
    return formula_of(hard, soft, [rng.randint(1, heaviest) for _ in soft])


def test_annealing_keeps_hard_clauses_and_reaches_the_least_cost():
    for seed in range(40):
        rng = random.Random(seed)
        formula = random_formula(rng, rng.choice([0, 3, 12]), rng.choice([1, 9, 2**60]))
        assert is_pairwise(formula)
        annealer, costs = annealer_for(model := model_of(formula), seed), []
        for _ in range(100):
            annealer.sweep(10, 5 * model.hot, model.hot / 2)
            sample = annealer.quench()[0].astype(np.int32)
            assert formula.allows(sample)
            costs.append(formula.cost(sample))
        assert min(costs) == min(formula.cost(sample) for sample in SAMPLES if formula.allows(sample))


def test_long_clauses_and_hard_implications_are_not_pairwise():
    assert not is_pairwise(formula_of([], [[1, 2, 3], [-1], [-2]], [1, 1, 1]))
    assert not is_pairwise(formula_of([[1, 2], [-2, 3]], [[-1], [-3]], [1, 1]))
