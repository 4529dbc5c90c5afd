"""Eliminating the variables of counters, ladders and the like, which leaves at-most-one by pairs."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.kernels.sat.elimination import Eliminator
from pmp_cli.model.problems import Formula
from pmp_cli.sat.presolve import propagate
from pmp_cli.sat.recovery.tuning import TUNING
from pmp_cli.stopping import checkpoint

SLICE = 1_000_000  # Steps between two checkpoints.
MOST_LITERALS = 2**29  # The kernel numbers them in 32 bits.


def without_auxiliaries(formula: Formula) -> tuple[Formula, Callable[[Int32s], None]] | None:
    """An equisatisfiable formula, and what completes its solutions in place. Raises `Refuted`.

    None if the long clauses do not look like domains, whose literals they hold with one sign only.
    """
    variables, lengths = len(formula.choices), np.diff(formula.starts)
    long = np.repeat(lengths > 2, lengths)
    signs = np.bincount(formula.literals[long] + variables, minlength=2 * variables + 1)
    positive, negative = signs[variables + 1 :], signs[:variables][::-1]
    uses, both = positive + negative, (positive > 0) & (negative > 0)
    values = (uses > 0) & ~both
    occurring = np.zeros(variables + 1, bool)
    occurring[np.abs(formula.literals)] = True
    count = occurring.sum()
    if (
        values.sum() <= TUNING.value_variables * count
        or np.count_nonzero(both & (uses > 2)) > TUNING.gate_variables * count
        or uses[values].mean() > TUNING.long_uses
        or len(formula.literals) > MOST_LITERALS
    ):
        return None
    # A binary clause whose literals occur nowhere else is a domain of two values, or else a link of a
    # counter, whose negated literals occur twice at most.
    pairs = formula.literals[~long].reshape(-1, 2) + variables
    short = np.bincount(pairs.reshape(-1), minlength=len(signs))
    once = (short == 1) & (signs + signs[::-1] == 0)
    pairs = pairs[once[pairs[:, 0]] & once[pairs[:, 1]] & (short[::-1][pairs] > 2).any(axis=1)]
    if values.sum() + pairs.size == count and not short[signs > 0].any():  # It is by pairs already.
        return formula, lambda sample: None
    # A literal of long clauses that binary ones only exclude, and often, is a value. Trying it takes time.
    plain = (signs > 0) & (signs[::-1] == 0) & (short == 0) & (short[::-1] > 2)
    frozen = (plain | plain[::-1])[variables + 1 :]
    frozen[np.abs(pairs - variables) - 1] = True
    room = min(TUNING.spare_room + TUNING.room_a_literal * len(formula.literals), TUNING.most_room)
    eliminator = Eliminator(formula.starts, formula.literals, frozen, room)
    while not eliminator.run(SLICE):
        checkpoint()
        if eliminator.work > TUNING.steps_a_literal * (len(formula.literals) + room):
            return None
    left = Formula(formula.choices, *eliminator.remaining())
    return propagate(left, left.choices.allowed)[0], eliminator.extend
