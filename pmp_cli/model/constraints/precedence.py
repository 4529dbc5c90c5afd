"""precedence: some values first occur in a given order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.expressions.builder import Builder
from pmp_cli.model.expressions.diagrams import DEAD, unroll
from pmp_cli.model.expressions.evaluation import evaluate_all
from pmp_cli.model.expressions.grids import places_in
from pmp_cli.model.expressions.terms import views_of
from pmp_cli.model.expressions.tree import Terms


@dataclass(eq=False)
class Precedence(Stated):
    terms: Terms
    order: Sequence[int]  # Without repeats. A value may occur only after the one before it has.
    covered: bool  # Whether all of them must occur.
    closed: bool = False  # Whether no other value may. So an order of all the values ends with the terms.

    kind = "precedence"

    def subjects(self) -> Terms:
        return self.terms

    def holds(self, values: Int64s) -> bool:
        listed = set(self.order)
        firsts = [
            value
            for value in dict.fromkeys(evaluate_all(self.terms, values))
            if self.closed or value in listed
        ]
        return firsts == list(self.order if self.covered else self.order[: len(firsts)])

    def build(self, builder: Builder) -> None:
        def transition(place: int, seen: Any, ranks: Any) -> Any:
            return np.where((ranks > seen) | (self.closed & (ranks < 0)), DEAD, np.maximum(seen, ranks + 1))

        views = [view.map(lambda v: places_in(v, self.order)) for view in views_of(builder, self.terms)]
        least = len(self.order) if self.covered else 0
        unroll(builder, views, 0, transition, lambda seen: seen >= least, (self.kind, least, self.closed))
