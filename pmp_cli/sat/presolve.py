"""Unit propagation and pure literals."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bools
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.propagation import (
    fix_pure_literals,
    may_repeat,
    present_literals,
    propagate_units,
    residual,
    shortest_clause,
)
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Choices, Formula
from pmp_cli.stopping import checkpoint

# Random 3-SAT near its threshold has 0.4% pure literals, and dropping them takes as long as 15 sweeps.
FEW_PURE, LARGE_LITERALS = 0.01, 2_000_000


def formula_of(graph: FactorGraph) -> Formula | None:
    """The clauses and XORs of a factor graph that has nothing else, not yet propagated."""
    clauses, others = next(iter(graph.constraints), None), graph.constraints[1:]
    if not isinstance(clauses, Clauses) or any(values.tolist() != [0, 1] for values in graph.domains.sets):
        return None
    if not others:
        return Formula(Choices.uniform(graph.variables, np.arange(2)), clauses.starts, clauses.literals)
    from pmp_cli.model.xors import Xors
    from pmp_cli.sat.xors import with_xors

    only = others[0] if len(others) == 1 else None
    return with_xors(clauses, only, graph.variables) if isinstance(only, Xors) else None


def _residual(formula: Formula, allowed: Bools) -> tuple[Formula, Bools]:
    checkpoint()
    starts, literals = formula.starts, formula.literals
    if allowed.all() and not may_repeat(starts, literals):
        kept = np.ones(len(literals), bool)
    else:
        new_starts, new_literals, kept = residual(starts, literals, allowed.view(np.uint8))
        if len(new_literals) < len(literals) or len(new_starts) < len(starts):  # Else hold no second copy.
            starts, literals = new_starts, new_literals
    return Formula(formula.choices.narrowed(allowed), starts, literals), kept


def propagate(formula: Formula, allowed: Bools) -> tuple[Formula, Bools]:
    """Keep to the `allowed` choices and propagate units. Return what remains, and which literals those are.

    Afterwards each clause has two or more literals, all of distinct and free variables.
    """
    allowed = allowed & formula.choices.allowed
    if not (allowed[0::2] | allowed[1::2]).all():
        raise Refuted("a variable has no value left")
    formula, kept = _residual(formula, allowed)
    shortest = shortest_clause(formula.starts)
    if shortest == 0:
        raise Refuted("a clause is empty")
    if shortest == 1:
        if not propagate_units(formula.starts, formula.literals, allowed.view(np.uint8)):
            raise Refuted("unit propagation reaches a contradiction")
        formula, still_kept = _residual(formula, allowed)
        kept[kept.copy()] = still_kept
    return formula, kept


def drop_pure_literals(formula: Formula) -> Formula:
    """Satisfy the pure literals of a propagated formula, which keeps a solution if there is one.

    A few of them are left in a large formula, where the search satisfies them for less than a copy costs.
    """
    present = present_literals(formula.literals, len(formula.choices))
    pure = np.count_nonzero(present[0::2] != present[1::2])
    if pure <= (FEW_PURE * len(formula.choices) if len(formula.literals) > LARGE_LITERALS else 0):
        return formula
    allowed = formula.choices.allowed.copy()
    fix_pure_literals(formula.starts, formula.literals, allowed.view(np.uint8))
    return _residual(formula, allowed)[0]
