"""circuit: the nodes that are not their own successors form one cycle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.global_factors import fit_global, global_edges
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.element import look_up
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.diagrams import DEAD, DONE, START, unroll
from pmp_cli.model.expressions.evaluation import evaluate, evaluate_all
from pmp_cli.model.expressions.grids import Grid
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms, call, constant, variable
from pmp_cli.model.factors import ANY, CircuitFactor

MOST_RANKED = (
    8  # Ranks have exact messages and surveys, but take a number of arcs that is cubic in the nodes.
)


@dataclass(eq=False)
class Circuit(Stated):
    successors: Terms
    start: int  # The number of the first node.
    size: Expression | None  # How many nodes the cycle has.

    kind = "circuit"

    def subjects(self) -> Terms:
        return [*self.successors, self.size or ()]

    def holds(self, values: Int64s) -> bool:
        following = dict(enumerate(evaluate_all(self.successors, values), self.start))
        members = [node for node, successor in following.items() if successor != node]
        sized = self.size is None or evaluate(self.size, values) == len(members)
        if not members or set(following.values()) != following.keys():
            return False
        node, length = following[members[0]], 1
        while node != members[0]:
            node, length = following[node], length + 1
        return sized and length == len(members)

    def build(self, builder: Builder) -> None:
        count = len(self.successors)
        successors = [view.map(lambda v: v - self.start) for view in views_of(builder, self.successors)]
        moves = [
            Grid(view.scope, (view.values != node).astype(np.int64)) for node, view in enumerate(successors)
        ]
        if self.size is not None:
            builder.linear([*moves, view_of(builder, self.size).map(np.negative)], 0, 0)
        builder.distinct(successors)
        if count <= MOST_RANKED:
            self._rank(builder, successors, moves)
            return
        for view in successors:
            builder.allow(view.map(lambda v: (v >= 0) & (v < count)))
        if not fit_global(successors):
            successors = [view.map(lambda v: np.clip(v, -1, count)) for view in successors]
        builder.emit(CircuitFactor(*global_edges(builder, successors)))

    @staticmethod
    def _rank(builder: Builder, successors: Sequence[Grid], moves: Sequence[Grid]) -> None:
        """Rank the cycle from its lowest node, which has rank 1. A node outside it has rank 0.

        Every step raises the rank by one or returns to rank 1, so no cycle can avoid the lowest node.
        """
        count = len(successors)
        builder.linear(moves, 1, None)
        ranks = [builder.auxiliary(np.arange(count + 1)) for _ in successors]
        builder.distinct([rank.map(lambda v: np.where(v == 0, ANY, v)) for rank in ranks])
        first = []
        for move, rank, successor in zip(moves, ranks, successors, strict=True):
            own, then = variable(rank.scope[0]), variable(builder.auxiliary(rank.values).scope[0])
            builder.linear([move, builder.indicator(rank, 0)], 1, 1)
            look_up(builder, ranks, successor, Condition.equal_to(then))
            steps_on = call("in", then, constant(1), call("add", own, constant(1)))
            require(builder, call("or", call("eq", own, constant(0)), steps_on))
            first += [move, builder.indicator(rank, 1)]
        unroll(builder, first, START, _only_the_first_member)


def _only_the_first_member(place: int, states: Any, values: Any) -> Any:
    """Reads whether each node is in the cycle, then whether it has rank 1. State 1 demands that rank."""
    if place % 2 == 0:
        return np.where((states == START) & (values == 1), 1, states)
    return np.where((states == 1) != (values == 1), DEAD, np.where(states == 1, DONE, states))
