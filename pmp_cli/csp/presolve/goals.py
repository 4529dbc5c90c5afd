"""An objective as a sum over the variables of a network, always to be made small."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.csp.presolve.consistency import enforce
from pmp_cli.csp.presolve.packing import LARGEST_SUM, pack
from pmp_cli.csp.presolve.pipeline import lowering_of
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.constraints.objective import Aggregate, LinearCost
from pmp_cli.model.expressions.builder import builder_of
from pmp_cli.model.expressions.grids import distinct_values
from pmp_cli.model.factors import Lowering
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.network import Kind, Network


@dataclass(frozen=True, eq=False)
class Goal:
    """No sample's total stands for a better cost than it has, and each cost is the total of some sample."""

    network: Network  # The constraints alone.
    scope: Sequence[int]  # Ascending.
    weights: Sequence[Int64s]
    sign: int
    offset: int

    def total_of(self, cost: int) -> int:
        return self.sign * (cost - self.offset)

    def cost_of(self, total: int) -> int:
        return self.sign * total + self.offset

    def under(self, ceiling: int = LARGEST_SUM) -> Network:
        """The network with one more factor, its last, which keeps the total at or below the ceiling."""
        network = self.network
        data = len(network.labels) + offsets_of(np.array([len(terms) for terms in self.weights]))[:-1]
        return replace(
            network,
            kinds=np.append(network.kinds, np.int32(Kind.LINEAR)),
            starts=np.append(network.starts, len(network.scope) + len(self.scope)),
            bounds=np.vstack([network.bounds, [-LARGEST_SUM, ceiling]]),
            scope=np.append(network.scope, np.array(self.scope, np.int32)),
            data=np.append(network.data, data),
            labels=np.concatenate([network.labels, *self.weights]),
        )


def lower_goal(graph: FactorGraph, objective: Aggregate) -> Goal:
    """Raises `Refuted`, or `UnsupportedError` where the cost has no such form within the limits."""
    lowering, sign = lowering_of(graph), -1 if objective.maximize else 1
    if objective.operator == ("minimum" if objective.maximize else "maximum"):
        cost = _worst_term(lowering, objective, sign)
    else:
        cost = objective.lower(lowering)
    terms = dict(zip(cost.scope, cost.weights, strict=True))
    if not terms:
        terms[lowering.auxiliary(np.zeros(1, np.int64))] = np.zeros(1, np.int64)
    if sum(int(np.abs(weights).max()) for weights in terms.values()) >= LARGEST_SUM - 1:
        raise UnsupportedError("the terms of the objective add up to 2^62 or more")
    network, scope = enforce(pack(lowering, graph.variables)), sorted(terms)
    return Goal(network, scope, [sign * terms[variable] for variable in scope], sign, cost.offset)


def _worst_term(lowering: Lowering, objective: Aggregate, sign: int) -> LinearCost:
    """A variable that no term passes. The search itself brings it down to the worst, so no factor need."""
    builder = builder_of(lowering)
    views = [view.map(lambda values: sign * values) for view in objective.lower_terms(lowering)]
    possible = distinct_values(np.concatenate([view.values.ravel() for view in views]))
    worst = builder.auxiliary(possible[possible >= max(view.low for view in views)])
    for view in views:
        builder.linear([view, worst.map(np.negative)], None, 0)
    return LinearCost(worst.scope, [sign * worst.values], 0)
