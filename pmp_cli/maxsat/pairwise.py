"""MaxSAT on clauses of one or two literals, such as Max-Cut and independent set, for simulated annealing.

As MaxSAT, Max-Cut, independent set, vertex cover, clique and their weighted forms have at most two literals
in a clause, and each variable has only one sign in the hard clauses. A hard clause becomes a penalty just
above what mending it can cost, so every local minimum satisfies it.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bytes
from pmp_cli.maxsat.presolve import WeightedFormula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.pairwise.annealing import PairwiseAnnealing
from pmp_cli.pairwise.model import PENALTY, PairwiseModel
from pmp_cli.portfolio.report import Report
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on Max-Cut and independent set on random regular graphs."""

    lead: float = 128  # Its weight on a large graph,
    least_lead: float = 1  # and on a small one.


TUNING = Tuning()


def is_pairwise(formula: WeightedFormula) -> bool:
    """Whether no clause has three literals, and the hard ones hold each variable with one sign only.

    Then any broken hard clause is mended by one flip, which breaks no other.
    """
    if not len(formula.weights) or len(formula.literals) > 2 * formula.constraints:
        return False
    present = np.zeros(2 * len(formula.choices) + 1, bool)  # By signed literal.
    present[formula.hard.literals] = True
    return bool(np.diff(formula.starts).max() <= 2 and not (present[1:] & present[:0:-1]).any())


def describe_pairs(formula: WeightedFormula) -> str:
    kind = "a weighted independent set or the like" if formula.hard_count else "Max-Cut or the like"
    return f"pairwise factors on {len(formula.choices):,} variables: {kind}"


def model_of(formula: WeightedFormula) -> PairwiseModel:
    variables, lengths = len(formula.choices), np.diff(formula.soft.starts)
    # Making a literal false loses at most the weight of its soft clauses.
    losses = np.bincount(
        formula.soft.literals + variables, formula.relative.repeat(lengths), 2 * variables + 1
    )
    hard, unit = formula.hard.literals.reshape(-1, 2), float(losses[losses > 0].mean())
    penalties = PENALTY * np.minimum(*(losses[variables - column] for column in hard.T)) + unit / 1024
    pairs = np.concatenate([hard, formula.soft.subset(lengths == 2).literals.reshape(-1, 2)])
    weights = np.append(penalties, formula.relative[lengths == 2])

    # A literal is false as 1 − x if it is positive, and as x if not. A clause costs the product.
    ends, slopes = np.abs(pairs) - 1, -np.sign(pairs)
    units = formula.soft.subset(lengths == 1).literals
    biases = np.bincount(np.abs(units) - 1, -np.sign(units) * formula.relative[lengths == 1], variables) + 0.0
    for side in 0, 1:
        biases += np.bincount(ends[:, side], weights * slopes[:, side] * (pairs[:, 1 - side] > 0), variables)
    couplings = weights * slopes[:, 0] * slopes[:, 1]
    return PairwiseModel(biases.astype(float), ends, couplings, unit if len(hard) else None)


class ClauseAnnealing(PairwiseAnnealing):
    def __init__(self, problem: MaxSat) -> None:
        self.problem, self.formula, self.size = problem, problem.formula, len(problem.formula.literals)
        self.prior = max(TUNING.least_lead, TUNING.lead * problem.largeness**2) * is_pairwise(self.formula)
        if self.prior:
            problem.context.monitor.structure = describe_pairs(self.formula)

    def build(self) -> PairwiseModel:
        return model_of(self.formula)

    def offer(self, sample: Bytes) -> Report | None:
        return self.problem.better(self.name, sample.astype(np.int32), self.best)
