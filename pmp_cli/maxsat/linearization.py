"""A weighted formula as an integer linear program."""

from __future__ import annotations

from collections import Counter
from functools import cache, partial

import numpy as np

from pmp_cli.arrays import offsets_of
from pmp_cli.linear import highs
from pmp_cli.linear.program import Program, ProgramBuilder
from pmp_cli.maxsat.presolve import WeightedFormula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.portfolio.subsolver import Subsolver

MOST_LITERALS = 3_000_000
WORK_A_LITERAL = 300
SHARE = 0.4  # Of the weights that HiGHS has on XCSP, since core-guided search proves most of these optima.


def highs_subsolvers(problem: MaxSat) -> list[Subsolver]:
    """Without hard clauses, the relaxation sets every variable to a half and says nothing."""
    formula = problem.formula
    if not formula.hard_count or len(formula.literals) > MOST_LITERALS:
        return []
    build = cache(partial(linearized, formula, problem.variables))
    return highs.subsolvers(highs.Linearization(build, WORK_A_LITERAL * len(formula.literals), SHARE))


def linearized(formula: WeightedFormula, variables: int) -> Program | None:
    """A soft clause of one literal is a term of the cost. A longer one gets a variable that excuses it."""
    false, true = formula.choices.allowed.reshape(-1, 2).T
    builder = ProgramBuilder((~false).astype(int).tolist(), true.astype(int).tolist())
    builder.require_clauses(formula.hard.starts, formula.hard.literals)
    is_unit = np.diff(formula.soft.starts) == 1
    units, longer = formula.soft.subset(is_unit), formula.soft.subset(~is_unit)
    excuses = builder.new(longer.count)
    excused = np.insert(longer.literals, longer.starts[1:], np.array(excuses, np.int32) + 1)
    builder.require_clauses(offsets_of(np.diff(longer.starts) + 1), excused)

    cost = Counter(dict(zip(excuses, formula.weights[~is_unit].tolist(), strict=True)))
    constant = formula.base
    for literal, weight in zip(units.literals.tolist(), formula.weights[is_unit].tolist(), strict=True):
        cost[abs(literal) - 1] += -weight if literal > 0 else weight
        constant += weight * (literal > 0)
    return builder.program(cost, range(variables), units.count >= longer.count and _covers(formula), constant)


def _covers(formula: WeightedFormula) -> bool:
    """Whether each hard clause of over two literals has one sign, as in covering, packing and assignment."""
    hard = formula.hard
    positives, lengths = np.add.reduceat(hard.literals > 0, hard.starts[:-1], dtype=int), np.diff(hard.starts)
    return bool(((lengths <= 2) | (positives == 0) | (positives == lengths)).all())
