"""The best of two solutions, part by part: the partition crossover of Tinós, Whitley and Chicano (2015)."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.kernels.sat.propagation import fix_pure_literals
from pmp_cli.maxsat.presolve import WeightedFormula, remainder
from pmp_cli.model.clauses import Clauses


def crossed(formula: WeightedFormula, first: Int32s, second: Int32s) -> Int32s:
    """Fix what the two agree on, and then pure literals. Each connected part of the rest takes its values
    from the solution that costs less there, or else from `second`."""
    lists = np.column_stack([(first & second) == 0, (first | second) == 1])
    allowed = lists.reshape(-1)
    clauses, kept, _ = remainder(Clauses(formula.starts, formula.literals), allowed)
    weights = np.concatenate([np.zeros(formula.hard_count), formula.relative])[kept]
    fix_pure_literals(clauses.starts, clauses.literals, allowed.view(np.uint8))
    clauses, kept, _ = remainder(clauses, allowed)
    weights, part = weights[kept], _parts(clauses, len(first))
    owner = part[np.abs(clauses.literals[clauses.starts[:-1]]) - 1]
    false = (clauses.falsified(sample.astype(np.int64)) for sample in (first, second))
    first_costs, second_costs = (np.bincount(owner[at], weights[at], len(first)) for at in false)
    chosen = np.where((first_costs < second_costs)[part], first, second)
    return np.where(lists[:, 0] & lists[:, 1], chosen, lists[:, 1]).astype(np.int32)


def _parts(clauses: Clauses, variables: int) -> Int64s:
    """For each variable, the lowest one that clauses connect it to."""
    part, members = np.arange(variables), np.abs(clauses.literals) - 1
    while len(members):
        lowest = np.repeat(np.minimum.reduceat(part[members], clauses.starts[:-1]), np.diff(clauses.starts))
        if (lowest == part[members]).all():
            break
        np.minimum.at(part, part[members], lowest)
        while (part[part] != part).any():
            part = part[part]
    return part
