"""Parity constraints as clauses, for every search but the CDCL library, which takes them as they are."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import offsets_of
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.problems import Choices, Formula
from pmp_cli.model.xors import Xors

# The signs of (so far, literal, next) in the clauses of next = so far ⊕ literal.
LINK_SIGNS = np.array([(-1, -1, -1), (1, 1, -1), (1, -1, 1), (-1, 1, 1)], np.int32)


def with_xors(clauses: Clauses, xors: Xors, variables: int) -> Formula:
    """An auxiliary variable holds the parity up to each literal but the first, and the last is true."""
    filled = np.diff(xors.starts) > 0
    later = np.ones(len(xors.literals), bool)
    later[xors.starts[:-1][filled]] = False
    parity = np.where(later, variables + np.cumsum(later), xors.literals).astype(np.int32)
    at = np.flatnonzero(later)
    links = np.column_stack([parity[at - 1], xors.literals[at], parity[at]])[:, None] * LINK_SIGNS
    lengths = np.concatenate([np.diff(clauses.starts), np.full(4 * len(at), 3), filled])
    literals = np.concatenate([clauses.literals, links.reshape(-1), parity[xors.starts[1:][filled] - 1]])
    return Formula(Choices.uniform(variables + len(at), np.arange(2)), offsets_of(lengths), literals)
