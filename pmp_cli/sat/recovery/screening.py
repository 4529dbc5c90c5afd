"""Whether a formula may have structure to recover, judged from a sample of its clauses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.model.problems import Formula
from pmp_cli.sat.recovery.tuning import TUNING

SAMPLE_A_ROOT = 16  # Of m clauses, 16·√m hold about 128 twins if every clause has one.


class Signs(NamedTuple):
    domains: bool  # Most clauses are binary, and some are longer.
    groups: bool  # Many clauses have the same variables as another.
    parities: bool  # Many have those of three others, as in an XOR.


def screen(formula: Formula) -> Signs:
    """It reads O(√m) of m clauses, wherever they stand."""
    starts, count = formula.starts, formula.constraints
    size = int(SAMPLE_A_ROOT * count**0.5)
    picks = np.arange(count) if size >= count else np.sort(_scrambled(np.arange(size)) % count)
    picks = picks[_firsts_of_runs(picks)[:-1]]
    lengths = starts[picks + 1] - starts[picks]
    binary = np.count_nonzero(lengths == 2)
    domains = TUNING.binary_clauses * len(picks) < binary and len(formula.literals) > 2 * count
    lengths = np.minimum(lengths, TUNING.longest_grouped)
    firsts = offsets_of(lengths)
    entries = (starts[picks] - firsts[:-1]).repeat(lengths) + np.arange(firsts[-1])
    scopes = np.sort(np.add.reduceat(_scrambled(np.abs(formula.literals[entries])), firsts[:-1]))
    runs = _firsts_of_runs(scopes)
    sizes = runs[1:] - runs[:-1]
    twins = float(sizes @ (sizes - 1)) * count / max(1, len(picks)) ** 2  # That a clause has, on average.
    return Signs(bool(domains), twins > TUNING.grouped_twins, twins > TUNING.parity_twins)


def _firsts_of_runs(numbers: Int64s) -> Int64s:
    """Where each run of equal numbers begins, followed by their count."""
    begins = np.ones(len(numbers) + 1, bool)
    begins[1:-1] = numbers[1:] != numbers[:-1]
    return begins.nonzero()[0]


def _scrambled(numbers: Int32s | Int64s) -> Int64s:
    """A hash, in place of NumPy's generators, whose import takes longer than a small formula."""
    mixed = numbers.astype(np.int64)
    for _ in range(2):
        mixed *= 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    return mixed
