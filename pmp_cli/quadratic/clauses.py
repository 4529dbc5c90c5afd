"""A quadratic problem as MaxSAT: for the searches that prove an optimum, optima and named methods."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.domains import Domains
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.model.quadratic import Quadratic
from pmp_cli.model.vertex_sets import vertex_set_of
from pmp_cli.records import record

NO_CLAUSES = Clauses(np.zeros(1, np.int64), np.empty(0, np.int32))


@record
class QuadraticClauses(SoftClauses):
    """Soft clauses whose cost, plus `constant`, is that of the `stated` objective's `qubo`."""

    stated: Quadratic
    constant: int

    def stated_bound(self, least: int) -> int:
        """On the stated cost, if the clauses cost at least this."""
        return self.stated.bound(least + self.constant)

    def reported(self, cost: int) -> int | float:
        """Only if the weights are exact."""
        return self.stated.reported(self.stated_bound(cost))

    def reaches(self, cost: int, target: float) -> bool:
        return self.stated.reaches(self.stated_bound(cost), target)


def as_clauses(graph: FactorGraph) -> FactorGraph:
    """Its variables are over 0 and 1, for the lower and the higher value of the graph's.

    A coupling becomes two clauses of half its weight, if that is whole, as an edge of a cut does.
    """
    objective = graph.objective
    assert isinstance(objective, Quadratic)
    constant, biases, ends, couplings = objective.qubo()
    # With c > 0, c·x·y is the weight c of (¬x ∨ ¬y), or else the weight c of (x ∨ y), plus c·(x + y − 1).
    # With c < 0, it is |c| of (¬x ∨ y), plus c·x, or else |c| of (x ∨ ¬y), plus c·y.
    x, y = (ends + 1).T
    signs, halves = np.sign(couplings), np.abs(couplings) // 2
    others, positive = np.abs(couplings) - halves, couplings > 0
    pairs = np.concatenate([np.stack([-x, -signs * y], axis=1), np.stack([x, signs * y], axis=1)])
    biases = biases.copy()
    np.add.at(biases, ends[:, 0], np.where(positive, halves, -others))
    np.add.at(biases, ends[:, 1], signs * halves)
    constant += int(biases[biases < 0].sum() - halves[positive].sum())
    units = np.arange(1, graph.variables + 1) * np.where(biases > 0, -1, 1)

    weights: Int64s = np.concatenate([others, halves, np.abs(biases)])
    lengths = np.repeat([2, 1], [len(pairs), len(units)])
    soft = Clauses(offsets_of(lengths), np.append(pairs, units).astype(np.int32)).subset(weights > 0)
    hard = vertex_set.clauses() if (vertex_set := vertex_set_of(graph)) else NO_CLAUSES
    return replace(
        graph,
        domains=Domains.uniform(graph.variables, (0, 1)),
        constraints=[hard],
        objective=QuadraticClauses(soft, weights[weights > 0], objective, constant),
    )


def for_optima(graph: FactorGraph) -> FactorGraph:
    """Clauses with the same solutions and the very same costs."""
    assert isinstance(graph.objective, Quadratic)
    if not graph.objective.weights.exact or graph.domains.sets[0][0]:
        raise UnsupportedError(
            "optima need variables of 0 and 1, and weights of at most 15 digits", graph.file
        )
    return as_clauses(graph)
