"""channel: two lists are inverse to each other, or a list of flags marks a value."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.global_factors import fit_global, global_edges
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.evaluation import evaluate, evaluate_all
from pmp_cli.model.expressions.grids import Grid
from pmp_cli.model.expressions.terms import view_of, views_of
from pmp_cli.model.expressions.tree import Expression, Terms
from pmp_cli.model.factors import ANY, ChannelFactor
from pmp_cli.stopping import checkpoint

# A factor for each pair of items has exact messages and surveys, but each is as large as a domain.
MOST_PAIRS = 160
MOST_FLAGS = 128


@dataclass(eq=False)
class Channel(Stated):
    """If first[i] = j then second[j] = i. One list alone is its own second."""

    first: Terms
    second: Terms
    starts: tuple[int, int]  # The index of the first item of each list.

    kind = "channel"

    def subjects(self) -> Terms:
        return [*self.first, *self.second]

    def holds(self, values: Int64s) -> bool:
        second = dict(enumerate(evaluate_all(self.second, values), self.starts[1]))
        return all(second.get(j) == i for i, j in enumerate(evaluate_all(self.first, values), self.starts[0]))

    def build(self, builder: Builder) -> None:
        first = [view.map(lambda v: v - self.starts[1]) for view in views_of(builder, self.first)]
        second = [view.map(lambda v: v - self.starts[0]) for view in views_of(builder, self.second)]
        first, second = ([view.map(builder.share) for view in views] for views in (first, second))
        onto = len(first) == len(second)
        itself = self.first == self.second and self.starts[0] == self.starts[1]
        for views in [first, second] if onto and not itself else [first]:
            for view in views:
                builder.allow(view.map(lambda places: (places >= 0) & (places < len(second))))
            builder.distinct(views)  # Implied.
        if len(first) * len(second) > MOST_PAIRS:
            views = first if itself else [*first, *second]
            if not fit_global(views):
                views = [view.map(lambda v: np.clip(v, -1, len(first) + len(second))) for view in views]
            builder.emit(ChannelFactor(*global_edges(builder, views), len(first)))
            return
        for i, view in enumerate(first):
            checkpoint()
            for j in range(i + 1 if itself else 0, len(second)):
                back = builder.indicator(second[j], i, -1)
                builder.linear([builder.indicator(view, j), back], 0 if onto else None, 0)


@dataclass(eq=False)
class FlagChannel(Stated):
    """flags[i] = 1 exactly where value = i, and the value is one of the indices."""

    flags: Terms
    start: int
    value: Expression

    kind = "channel"

    def subjects(self) -> Terms:
        return [self.value, *self.flags]

    def holds(self, values: Int64s) -> bool:
        marked = [i for i, flag in enumerate(evaluate_all(self.flags, values), self.start) if flag == 1]
        return marked == [evaluate(self.value, values)]

    def build(self, builder: Builder) -> None:
        value = view_of(builder, self.value).map(lambda v: v - self.start)
        builder.allow(value.map(lambda places: (places >= 0) & (places < len(self.flags))))
        flags = views_of(builder, self.flags)
        if len(flags) > MOST_FLAGS:  # One flag is set, and each of the others takes its index from the value.
            builder.linear([builder.indicator(flag, 1) for flag in flags], 1, 1)
            unset = [Grid(flag.scope, np.where(flag.values == 1, ANY, i)) for i, flag in enumerate(flags)]
            builder.distinct([value, *unset])
            return
        for place, flag in enumerate(flags):
            builder.linear([builder.indicator(flag, 1), builder.indicator(value, place, -1)], 0, 0)
