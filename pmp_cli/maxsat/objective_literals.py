"""Soft clauses as objective literals for the CDCL library: each costs its weight when it is false."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from pmp_cli.arrays import Int32s, offsets_of
from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.maxsat.presolve import WeightedFormula
from pmp_cli.stopping import checkpoint

MOST_EXCLUSIONS = 300_000  # Pairs that are searched for cliques.


def load(formula: WeightedFormula, cdcl: Cdcl) -> Int32s:
    """Add the clauses. Return for each soft clause a literal that implies it: its only one, or a new one."""
    cdcl.fresh(len(formula.choices))
    cdcl.add(formula.hard.starts, formula.hard.literals)
    literals, long = formula.soft.literals[formula.soft.starts[:-1]], np.diff(formula.soft.starts) > 1
    clauses = formula.soft.subset(long)
    literals[long] = cdcl.fresh(clauses.count) + np.arange(clauses.count)
    guarded: Int32s = np.insert(clauses.literals, clauses.starts[1:], -literals[long])
    cdcl.add(offsets_of(np.diff(clauses.starts) + 1), guarded)
    return literals


def gathered(formula: WeightedFormula, literals: Int32s, cdcl: Cdcl) -> tuple[Counter[int], int]:
    """The literals with their weights, and the cost that every solution has beyond that of the false ones.

    Of n literals that exclude each other, n − 1 are false for certain. They give up the least of their
    weights to one new literal, that any of them be true.
    """
    weights: Counter[int] = Counter()
    for literal, weight in zip(literals.tolist(), formula.weights.tolist(), strict=True):
        weights[literal] += weight
    rivals, certain = _rivals(formula, literals), formula.base
    order = sorted(rivals, key=lambda literal: len(rivals[literal]))
    rank = {literal: place for place, literal in enumerate(order)}
    for first in order:
        while weights[first] and rivals[first]:
            checkpoint()
            clique, candidates = [first], rivals[first]
            for literal in sorted(candidates, key=rank.__getitem__):
                if literal in candidates:
                    clique.append(literal)
                    candidates = candidates & rivals[literal]
            least = min(weights[literal] for literal in clique)
            certain += least * (len(clique) - 1)
            weights[any_true := cdcl.fresh()] = least
            cdcl.add_clause([-any_true, *clique])
            for literal in clique:
                weights[literal] -= least
                for rival in () if weights[literal] else rivals[literal]:
                    rivals[rival].discard(literal)
    return +weights, certain


def _rivals(formula: WeightedFormula, literals: Int32s) -> dict[int, set[int]]:
    """For each literal, those that a binary hard clause or a sign keeps from being true with it."""
    firsts = formula.hard.starts[:-1][np.diff(formula.hard.starts) == 2]
    binary = -formula.hard.literals[firsts[:, None] + np.arange(2)]
    pairs = np.concatenate([np.column_stack([literals, -literals]), binary])
    rivals = defaultdict(set)
    for one, other in pairs[np.isin(pairs, literals).all(axis=1)][:MOST_EXCLUSIONS].tolist():
        rivals[one].add(other)
        rivals[other].add(one)
    return rivals
