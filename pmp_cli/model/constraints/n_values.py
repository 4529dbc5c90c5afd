"""nValues: the number of distinct values taken passes a condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import BOOLEAN, Builder
from pmp_cli.model.expressions.diagrams import DONE, MOST_ARCS, START, unroll
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import Grid, among, distinct_values
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import views_of
from pmp_cli.model.expressions.tree import Terms, total, variable
from pmp_cli.stopping import checkpoint

MOST_TRACKED_VALUES = 6  # A diagram whose states are the sets of values seen is exact, but exponential.


@dataclass(eq=False)
class NValues(Stated):
    terms: Terms
    exempt: Sequence[int]
    condition: Condition

    kind = "nValues"

    def subjects(self) -> Terms:
        return [*self.terms, *self.condition.operands]

    def holds(self, values: Int64s) -> bool:
        return self.condition.holds(
            len(set(evaluate_all(self.terms, values)).difference(self.exempt)), values
        )

    def build(self, builder: Builder) -> None:
        views = views_of(builder, self.terms)
        possible = distinct_values(
            np.concatenate([np.zeros(0, np.int64), *(view.values.ravel() for view in views)])
        )
        possible = possible[~among(possible, self.exempt)]
        numbers = np.arange(min(len(views), len(possible)) + 1)
        passing = self.condition.passes(builder, numbers)
        narrow = len(possible) ** 2 <= MOST_ARCS
        if passing is not None and not self.exempt and np.flatnonzero(passing).tolist() == [len(views)]:
            builder.distinct(views)
        elif narrow and passing is not None and len(set(passing[2:].tolist())) == 1:
            self._count_to_two(builder, views, passing)
        elif 0 < len(possible) <= MOST_TRACKED_VALUES:
            self._track_sets(builder, views, possible)
        else:
            self._flag_each_value(builder, views, possible)

    def _flag_each_value(self, builder: Builder, views: Sequence[Grid], possible: Int64s) -> None:
        limits.TABLE_SIZE.check(len(views) * len(possible))
        views = [view.map(builder.share) for view in views]
        flags = []
        for value in possible.tolist():
            checkpoint()
            flag = builder.auxiliary(BOOLEAN)
            hits = [builder.indicator(view, value) for view in views]
            # Without the flag there is no hit, and with it at least one.
            builder.linear([*hits, builder.indicator(flag, 1, -len(views))], 1 - len(views), 0)
            flags.append(variable(flag.scope[0]))
        require(builder, self.condition.on(total(flags)))

    def _count_to_two(self, builder: Builder, views: Sequence[Grid], passing: Any) -> None:
        """For a condition that treats all numbers above 1 alike. The state is the only value so far."""

        def transition(place: int, states: Any, values: Any) -> Any:
            following = np.where((states == START) | (states == values), values, DONE)
            return np.where(among(values, self.exempt), states, following)

        def accepts(states: Any) -> Any:
            return passing[np.where(states == START, 0, np.where(states == DONE, 2, 1))]

        unroll(
            builder, views, START, transition, accepts, (self.kind, *passing[:3].tolist(), tuple(self.exempt))
        )

    def _track_sets(self, builder: Builder, views: Sequence[Grid], possible: Int64s) -> None:
        def transition(place: int, states: Any, values: Any) -> Any:
            states = states | np.where(among(values, possible), 1 << possible.searchsorted(values), 0)
            return np.bitwise_count(states) if place == len(views) - 1 else states

        name = (self.kind, *possible.tolist())
        self.condition.unroll(builder, views, 0, transition, np.arange(len(possible) + 1), name)
