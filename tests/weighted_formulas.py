"""Small MaxSAT problems, and their optima by enumeration."""

from itertools import product
from typing import NamedTuple

import numpy as np

from pmp_cli import from_clauses
from pmp_cli.maxsat.presolve import weighted_formula

WEIGHTS = [(1,), (0, 1, 2, 3), range(1, 100), (1, 10**9, 10**9 + 1), (1, 2**62, 2**63 - 2, 2**63 - 1)]


class Weighted(NamedTuple):
    variables: int
    hard: list
    soft: list
    weights: list

    @property
    def graph(self):
        return from_clauses(self.hard, self.variables, soft=self.soft, weights=self.weights)

    def lowered(self, simplified=False):
        graph = self.graph
        return weighted_formula(graph, graph.objective, simplified)

    def cost(self, values):
        """None if a hard clause is false."""
        true = {variable if value else -variable for variable, value in enumerate(values, 1)}
        if any(true.isdisjoint(clause) for clause in self.hard):
            return None
        return sum(w for clause, w in zip(self.soft, self.weights, strict=True) if true.isdisjoint(clause))

    @property
    def optimum(self):
        costs = map(self.cost, product((0, 1), repeat=self.variables))
        return min((cost for cost in costs if cost is not None), default=None)


def random_weighted(seed, variables=8):
    """With empty, tautological and repeated clauses, repeated literals, and sums past 64 bits."""
    random = np.random.default_rng(seed)

    def clauses(count, lengths, positive=0.5):
        signs = {"a": [1, -1], "p": [positive, 1 - positive]}
        sizes = random.choice(lengths, count)
        return [
            (random.integers(1, variables + 1, n) * random.choice(size=n, **signs)).tolist() for n in sizes
        ]

    lean = random.choice([0.5, 0.5, 0.9])  # Wishes that lean against binary clauses exclude each other.
    hard = clauses(random.choice([0, 1, 2]) * variables, [2, 2, 3, 3, 4], 1 - lean)
    soft = clauses(random.integers(1, 6 * variables), [0, *[1] * 9, *[2] * 6, 3, 3, 4], lean)
    soft += soft[:2]
    pool = WEIGHTS[seed % len(WEIGHTS)]
    return Weighted(variables, hard, soft, [pool[i] for i in random.integers(len(pool), size=len(soft))])
