"""Formulas for the engines that sweep clause by clause, and reinforced SP in plain NumPy."""

from functools import cache

import numpy as np

import pmp_cli
from pmp_cli.experiments.generators import random_ksat


@cache
def mixed():
    """Lengths on both sides of a vector and of a tile, and variables in no clause."""
    rng = np.random.default_rng(1)
    counts = {2: 20, 3: 400, 4: 1500, 5: 8000, 8: 2000, 9: 2000, 16: 20, 17: 20, 40: 20, 700: 1}
    lengths = rng.permutation(np.repeat(list(counts), list(counts.values())))
    scopes = [rng.choice(701, length, replace=False) + 4 for length in lengths]
    return pmp_cli.from_clauses([[-1], *(scope * rng.choice([-1, 1], len(scope)) for scope in scopes)])


GRAPHS = {
    "mixed": mixed,
    "3-SAT": lambda: random_ksat(3, 2001, 4.1, 1),
    "7-SAT": lambda: random_ksat(7, 403, 60, 1),
}


def by_the_equations(formula, w, gamma):
    """From every edge's w: the next ones, and each variable's belief that it is true."""
    products = np.ones(2 * len(formula.choices) + 1)  # By signed literal.
    np.multiply.at(products, formula.literals, w)
    variables = np.arange(1, len(formula.choices) + 1)
    favored = np.where(products[variables] < products[-variables], variables, -variables)
    products[favored] *= (1 - gamma) ** 4
    same, opposite = products[formula.literals] / w, products[-formula.literals]
    u = np.maximum(same * (1 - opposite) / (same + opposite - same * opposite), 1e-30)
    logs = np.repeat(np.add.reduceat(np.log(u), formula.starts[:-1]), np.diff(formula.starts))
    return 1 - np.exp(logs - np.log(u)), products[-variables] / (products[variables] + products[-variables])
