"""Whether a formula may have structure to recover, judged from a sample of its clauses."""

from __future__ import annotations

from typing import NamedTuple

from pmp_cli.kernels.sat.propagation import sample_scopes
from pmp_cli.model.problems import Formula
from pmp_cli.sat.recovery.tuning import TUNING

SAMPLE_A_ROOT = 16  # Of m clauses, 16·√m hold about 128 twins if every clause has one.


class Signs(NamedTuple):
    domains: bool  # Most clauses are binary, and some are longer.
    groups: bool  # Many clauses have the same variables as another.
    parities: bool  # Many have those of three others, as in an XOR.


def screen(formula: Formula) -> Signs:
    """It reads O(√m) of m clauses, wherever they stand."""
    count = formula.constraints
    draws = int(SAMPLE_A_ROOT * count**0.5)
    read, binary, pairs = sample_scopes(formula.starts, formula.literals, draws, TUNING.longest_grouped)
    domains = binary > TUNING.binary_clauses * read and len(formula.literals) > 2 * count
    twins = 2 * pairs * count / max(1, read) ** 2  # That a clause has, on average.
    return Signs(domains, twins > TUNING.grouped_twins, twins > TUNING.parity_twins)
