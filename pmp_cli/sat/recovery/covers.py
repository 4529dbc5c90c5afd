"""Exact covers, such as Latin squares: as clauses that hold exactly one true literal."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.csp.covers import ExactCover
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.problems import Formula
from pmp_cli.sat.recovery.direct import distinct_pairs
from pmp_cli.sat.recovery.tuning import TUNING


def cover_of_formula(formula: Formula) -> ExactCover | None:
    """The options are literals. None unless the long clauses overlap, and explain nearly all binary ones."""
    lengths, variables = np.diff(formula.starts), len(formula.choices)
    codes = Clauses(formula.starts, 2 * np.abs(formula.literals) - 2 + (formula.literals < 0))
    long, binary = codes.subset(lengths > 2), codes.subset(lengths == 2).literals.reshape(-1, 2)
    sizes, offered = np.diff(long.starts), np.zeros(2 * variables, bool)
    offered[long.literals] = True
    if len(long.literals) <= 2 * offered.sum() or (sizes * (sizes - 1) // 2).sum() > 2 * len(binary):
        return None
    excluded = _keys(binary ^ 1)
    # Two literals of which exactly one is true are an item too.
    twos = distinct_pairs(*binary[offered[binary].any(axis=1) & np.isin(_keys(binary), excluded)].T)
    inner = [_keys(twos)]
    for size in np.unique(sizes).tolist():
        rows = long.subset(sizes == size).literals.reshape(-1, size)
        inner.append(_keys(rows[:, np.transpose(np.triu_indices(size, 1))].reshape(-1, 2)))
    pairs = np.concatenate(inner)
    unexplained = binary[~np.isin(excluded, pairs) & ~np.isin(_keys(binary), inner[0])] ^ 1
    if len(unexplained) + np.count_nonzero(~np.isin(pairs, excluded)) > TUNING.misfits * long.count:
        return None
    offered[twos] = offered[unexplained] = True
    both = 2 * np.flatnonzero(offered[0::2] & offered[1::2])[:, None] + np.arange(2)
    options = np.concatenate([long.literals, *(rows.reshape(-1) for rows in (twos, both, unexplained))])
    starts = offsets_of(np.append(sizes, np.full(len(twos) + len(both) + len(unexplained), 2)))

    def sample(taken: Int32s) -> Int32s:
        values = (offered[1::2] | ~formula.choices.allowed[0::2]).astype(np.int32)
        values[taken >> 1] = 1 - (taken & 1)
        return values

    return ExactCover(starts, options.astype(np.int32), len(starts) - 1 - len(unexplained), sample)


def _keys(pairs: Int32s) -> Int64s:
    keys: Int64s = np.minimum(*pairs.T).astype(np.int64) << 32 | np.maximum(*pairs.T)
    return keys
