"""cumulative: at every time, the total height of the running tasks passes a condition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.global_factors import fit_global, global_edges
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate, evaluate_all
from pmp_cli.model.expressions.grids import Grid, distinct_values
from pmp_cli.model.expressions.predicates import require
from pmp_cli.model.expressions.terms import view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms, call, constant, total
from pmp_cli.model.factors import CumulativeFactor
from pmp_cli.stopping import checkpoint

# A sum for each time has exact messages and surveys, but also a weight for each start of each task.
MOST_WEIGHTS = 2**15
VARYING_PRICE = 16  # A task whose length or height varies needs auxiliaries as well.


@dataclass(eq=False)
class Cumulative(Stated):
    origins: Terms
    lengths: Terms
    ends: Sequence[Expression | None]
    heights: Terms
    condition: Condition

    kind = "cumulative"

    def subjects(self) -> Terms:
        return [
            *self.origins,
            *self.lengths,
            *filter(None, self.ends),
            *self.heights,
            *self.condition.operands,
        ]

    def holds(self, values: Int64s) -> bool:
        columns = (evaluate_all(terms, values) for terms in (self.origins, self.lengths, self.heights))
        changes: Counter[int] = Counter()
        verdicts = [self.condition.holds(0, values)]
        for origin, length, height, end in zip(*columns, self.ends, strict=True):
            verdicts.append(end is None or evaluate(end, values) == origin + length)
            changes[origin] += height
            changes[origin + max(length, 0)] -= height
        load = 0
        for time in sorted(changes):
            load += changes[time]
            verdicts.append(self.condition.holds(load, values))
        return all(verdicts)

    def build(self, builder: Builder) -> None:
        require(builder, self.condition.on(constant(0)))
        for origin, length, end in zip(self.origins, self.lengths, self.ends, strict=True):
            if end is not None:
                require(builder, call("eq", call("add", origin, length), end))
        origins, lengths, heights = (
            views_of(builder, terms) for terms in (self.origins, self.lengths, self.heights)
        )
        if not origins:
            return
        # Under a ceiling, and with no negative heights, only the starts can break the condition.
        ceiling = self.condition.operator in ("lt", "le") and all(height.low >= 0 for height in heights)
        times = distinct_values(np.concatenate([origin.values.ravel() for origin in origins]))
        rigid = not any(view.scope for view in (*lengths, *heights))
        weights = len(times) * sum(origin.values.size for origin in origins)
        if ceiling and weights * (1 if rigid else VARYING_PRICE) > MOST_WEIGHTS:
            capacity = view_of(builder, self.condition.operands[0])
            capacity = capacity.map(lambda values: values - (self.condition.operator == "lt"))
            if share_resource(builder, list(zip(origins, lengths, heights, strict=True)), capacity):
                return
        limits.TABLE_SIZE.check(len(self.origins) ** 2)
        if ceiling and rigid and weights <= MOST_WEIGHTS:
            self._limit_times(
                builder, times, origins, [int(v.values) for v in lengths], [int(v.values) for v in heights]
            )
            return
        finishes = [
            call("add", origin, length) for origin, length in zip(self.origins, self.lengths, strict=True)
        ]
        moments = [*self.origins] if ceiling else [*self.origins, *finishes]
        if ceiling and len(times) <= 2 * len(origins):
            moments = [constant(time) for time in times.tolist()]
        for moment in moments:
            tasks = zip(self.origins, finishes, self.heights, strict=True)
            loads = [
                call("mul", call("and", call("le", a, moment), call("lt", moment, b)), h) for a, b, h in tasks
            ]
            require(builder, self.condition.on(total(loads)))

    def _limit_times(
        self,
        builder: Builder,
        times: Int64s,
        origins: Sequence[Grid],
        lengths: Sequence[int],
        heights: Sequence[int],
    ) -> None:
        limit = view_of(builder, self.condition.operands[0]).map(np.negative)
        spans = [(view.low, view.high) for view in origins]
        for time in times.tolist():
            checkpoint()
            loads = [
                Grid(view.scope, ((view.values <= time) & (view.values > time - length)) * np.int64(height))
                for view, (earliest, latest), length, height in zip(
                    origins, spans, lengths, heights, strict=True
                )
                if earliest <= time < latest + length
            ]
            builder.linear([*loads, limit], None, -1 if self.condition.operator == "lt" else 0)


def share_resource(builder: Builder, tasks: Sequence[tuple[Grid, Grid, Grid]], capacity: Grid) -> bool:
    """Add one factor for tasks of a start, a length and a height, unless their numbers are too large."""
    views = [*(view for task in tasks if task[1].high > 0 and task[2].high > 0 for view in task), capacity]
    if not fit_global(views):
        return False
    builder.emit(CumulativeFactor(*global_edges(builder, views)))
    return True
