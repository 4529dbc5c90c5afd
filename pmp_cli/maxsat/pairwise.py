"""MaxSAT on clauses of one or two literals, such as Max-Cut and independent set, for simulated annealing.

As MaxSAT, Max-Cut, independent set, vertex cover, clique and their weighted forms have at most two literals
in a clause, and each variable has only one sign in the hard clauses. For such a formula, simulated annealing
keeps up to date what flipping each variable would cost, so that a rejected flip takes one comparison. A hard
clause becomes a penalty just above what mending it can cost, so every local minimum satisfies it.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.kernels.maxsat.pairwise import PairwiseModel, literal_weights
from pmp_cli.maxsat.presolve import WeightedFormula
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on random regular graphs of degree 3 and 20."""

    # A hard clause weighs this many times what mending it can cost. Near 1, a set can trade one vertex for
    # another through a broken clause, at almost no cost.
    penalty: float = 1.01
    # The first and last temperatures: in units of the mean field of a spin glass, which freezes near 1,
    glass: tuple[float, float] = (0.85, 0.15)
    packing: tuple[float, float] = (0.24, 0.11)  # or with hard clauses, of the mean weight at a variable.
    # The work of looking at a variable, of a flip, and of its visit to a neighbor.
    visit_work: float = 2
    flip_work: float = 30
    update_work: float = 2
    cached_variables: int = 200_000  # Past this size a visit to a neighbor costs twice as much.


TUNING = Tuning()
FIELD_RANGE = 2**29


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


class PairwiseAnnealer:
    """Weights are rounded to fit 32 bits, so its samples need their costs from the formula."""

    def __init__(self, formula: WeightedFormula, seed: int) -> None:
        self.formula, variables, soft = formula, len(formula.choices), formula.soft
        # Making a literal false loses at most the weight of its soft clauses.
        losses = literal_weights(soft.starts, soft.literals, formula.relative, variables)
        pairs = formula.hard.literals.reshape(-1, 2)
        penalties = TUNING.penalty * np.minimum(*(losses[variables - column] for column in pairs.T))
        unit = losses[losses > 0].mean()
        penalties += unit / 1000
        loads = losses + literal_weights(formula.hard.starts, formula.hard.literals, penalties, variables)
        scale = FIELD_RANGE / (loads + loads[::-1]).max()
        weights = np.empty(formula.constraints, np.int32)
        weights[: len(pairs)] = scale * penalties + 1
        np.multiply(scale, formula.relative, out=weights[len(pairs) :], casting="unsafe")
        self.model = model = PairwiseModel(formula.starts, formula.literals, weights, variables, seed)
        if formula.hard_count:
            unit, (hot, cold) = scale * unit, TUNING.packing
        else:
            coupled = np.count_nonzero((loads + loads[::-1])[variables + 1 :])
            unit, (hot, cold) = (model.squares / coupled) ** 0.5 / 4, TUNING.glass
        self.hot, self.cold = hot * unit, cold * unit
        self._update_work = TUNING.update_work * (1 + (variables > TUNING.cached_variables))
        self._state = np.asarray(model.values), np.asarray(model.fields)

    def sweep(self, sweeps: int, temperature: float, step: float = 0) -> float:
        """Return the work that it took."""
        model, flips, updates = self.model, self.model.flips, self.model.updates
        model.sweep(sweeps, temperature, step)
        work = TUNING.flip_work * (model.flips - flips) + self._update_work * (model.updates - updates)
        return work + sweeps * (TUNING.visit_work * len(self.formula.choices) + TUNING.flip_work)

    def quench(self) -> tuple[Int32s, float]:
        """Descend to a local minimum, which breaks no hard clause. Return it, and the work."""
        work, flips = 0.0, -1
        while flips != self.model.flips:
            flips = self.model.flips
            work += self.sweep(1, 0)
        return self._state[0].astype(np.int32), work

    def save(self) -> list[Int32s]:
        return [array.copy() for array in self._state]

    def restore(self, saved: list[Int32s]) -> None:
        for array, copy in zip(self._state, saved, strict=True):
            array[:] = copy
