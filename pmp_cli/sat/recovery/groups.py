"""Clauses on the same Boolean variables, which are one factor."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import offsets_of
from pmp_cli.model.problems import Formula
from pmp_cli.model.xors import Xors
from pmp_cli.sat.recovery.tuning import TUNING
from pmp_cli.stopping import checkpoint


class ClauseGroups(NamedTuple):
    kinds: Counter[str]  # How many factors of each kind have two or more clauses.
    alone: int  # The other clauses.
    xors: Xors  # The parity constraints that groups imply.

    @property
    def description(self) -> str:
        factors = ", ".join(f"{count:,} {kind}" for kind, count in self.kinds.most_common())
        return f"factors of several clauses ({factors})" + (
            f", beside {self.alone:,} other clauses" * (self.alone > 0)
        )


def find_groups(formula: Formula) -> ClauseGroups:
    """The formula must be propagated."""
    lengths, kinds, alone = np.diff(formula.starts), Counter[str](), formula.constraints
    xors = [np.empty((0, 0), np.int32)]
    for length in np.flatnonzero(np.bincount(lengths)[: TUNING.longest_grouped + 1]).tolist():
        checkpoint()
        rows = formula.literals[formula.starts[:-1][lengths == length, None] + np.arange(length)]
        rows = np.sort(2 * np.abs(rows) + (rows < 0), axis=1)
        rows = rows[np.lexsort(rows.T >> 1)]
        scopes = rows >> 1
        firsts = np.append(True, (scopes[1:] != scopes[:-1]).any(axis=1))
        shared = ~(firsts & np.append(firsts[1:], True))
        alone -= int(shared.sum())
        rows, firsts, scopes = rows[shared], firsts[shared], scopes[firsts & shared]
        # [group, assignment]. Bit i of an assignment is the value of variable i.
        forbidden = np.zeros((len(scopes), 1 << length), bool)
        forbidden[np.cumsum(firsts) - 1, (rows & 1) @ (1 << np.arange(length))] = True
        odd = np.bitwise_count(np.arange(1 << length)) % 2 == 1
        counts = np.count_nonzero(forbidden, axis=1)
        no_even, no_odd = forbidden[:, ~odd].all(axis=1), forbidden[:, odd].all(axis=1)
        xors += [scopes[no_even], scopes[no_odd] * np.append(-1, np.ones(length - 1)).astype(np.int32)]
        parity = (no_even | no_odd) & (counts == 1 << length - 1)
        unequal = ~parity & (counts == 2) & (forbidden == forbidden[:, ::-1]).all(axis=1)
        kinds += Counter(
            {
                "XOR": int(parity.sum()),
                "not-all-equal": int(unequal.sum()),
                "table": int((~parity & ~unequal).sum()),
            }
        )
    starts = offsets_of(np.concatenate([np.full(len(rows), rows.shape[1]) for rows in xors]))
    return ClauseGroups(kinds, alone, Xors(starts, np.concatenate([rows.reshape(-1) for rows in xors])))
