from itertools import product

import numpy as np

from pmp_cli.maxsat.crossover import crossed
from tests.weighted_formulas import Weighted, random_weighted


def test_each_part_comes_from_the_better_parent():
    same = [[1, -2], [-1, 2], [3, -4], [-3, 4]]
    formula = Weighted(4, same, [[1], [-2], [3], [-4]], [5, 1, 1, 5]).lowered()
    assert crossed(formula, np.ones(4, np.int32), np.zeros(4, np.int32)).tolist() == [1, 1, 0, 0]


def test_the_child_is_a_solution_no_worse_than_either_parent():
    random = np.random.default_rng(0)
    for seed in 0, 1, 5, 6, 11, 12, 17:
        problem = random_weighted(seed)
        formula = problem.lowered()
        solutions = np.array([s for s in product((0, 1), repeat=8) if problem.cost(s) is not None], np.int32)
        for parents in random.choice(solutions, (10, 2)):
            assert problem.cost(crossed(formula, *parents)) <= min(map(problem.cost, parents))
