"""Formulas from lists of literals, and from PySAT's objects."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.memory.arguments import count_of, integers_of, list_of, row_of, rows_of
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph


def from_clauses(
    clauses: Any = (),
    variables: int | None = None,
    *,
    soft: Iterable[Iterable[int]] | None = None,
    weights: Iterable[int] | None = None,
) -> FactorGraph:
    """A formula from lists of DIMACS literals without the final 0, a 2-D array of them, or a PySAT formula.

    `variables` defaults to the highest variable that occurs. With `soft` clauses, or from a PySAT `WCNF`, it
    is a MaxSAT problem: each soft clause that is false costs its entry of `weights`, or else 1.
    """
    if getattr(clauses, "atmosts", None) or getattr(clauses, "atms", None):
        raise InputError("cardinality constraints (atmosts) must be encoded as clauses first")
    declared = getattr(clauses, "nv", 0)
    if is_weighted(clauses):
        if soft is not None or weights is not None:
            raise InputError("a WCNF object has its own soft clauses and weights")
        clauses, soft, weights = clauses.hard, clauses.soft, clauses.wght
    if variables is not None:
        variables = count_of(variables, "variables")
    hard, highest = _block(clauses, "clauses", variables)
    if soft is None and weights is not None:
        raise InputError("weights need soft clauses")
    wished, highest_soft = (hard, 0) if soft is None else _block(soft, "soft", variables)
    count = max(highest, highest_soft, declared) if variables is None else variables
    dimacs.check_variables(count)
    if soft is None:
        return assembly.formula(count, hard.starts, hard.literals)
    return assembly.weighted_formula(count, hard, wished, _weights(weights, wished.count))


def is_weighted(formula: Any) -> bool:
    return all(hasattr(formula, name) for name in ("hard", "soft", "wght"))


def _block(clauses: Any, what: str, variables: int | None) -> tuple[Clauses, int]:
    """The clauses and their highest variable."""
    starts, literals = rows_of(clauses, what)
    if not literals.all():
        place = row_of(starts, int(np.argmin(literals != 0)))
        raise InputError(f"{what}[{place}] holds 0, which is not a literal; leave the final 0 out")
    highest = int(np.abs(literals).max(initial=0))
    if variables is not None and highest > variables:
        place = row_of(starts, int(np.argmax(np.abs(literals))))
        raise InputError(f"{what}[{place}] names variable {highest}, but there are only {variables}")
    return Clauses(starts, literals.astype(np.int32)), highest


def _whole(weight: Any) -> Any:
    """PySAT keeps a weight such as 2.0 as a float, or as a Decimal if it came from a file."""
    inexact = isinstance(weight, float | np.floating | Decimal)
    return int(weight) if inexact and math.isfinite(weight) and weight == int(weight) else weight


def _weights(weights: Any, count: int) -> Int64s:
    if weights is None:
        return np.ones(count, np.int64)
    numbers = integers_of(list(map(_whole, list_of(weights, "weights"))), "weights", bits=63)
    if len(numbers) != count:
        raise InputError(f"there are {len(numbers)} weights for {count} soft clauses")
    if (numbers < 0).any():
        raise InputError(f"weights[{np.argmax(numbers < 0)}] is negative")
    return numbers
