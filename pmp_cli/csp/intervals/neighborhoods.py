"""Which part of a solution to search anew.

Each kind of neighborhood ranks the variables, and frees those that come first. What it keeps of the other
times is either their values or only their order, so that they can all move up when a gap closes.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int64s
from pmp_cli.csp.intervals.layout import IntervalLayout
from pmp_cli.model.intervals import Kind, Role
from pmp_cli.portfolio.neighborhoods import Neighborhood

RANKINGS = ("scattered", "adjacent", "alike", "constraints")


class NeighborhoodChoice:
    def __init__(self, layout: IntervalLayout, seed: int) -> None:
        self.layout, self.random = layout, np.random.default_rng(seed)
        open_ = layout.low[::2] < -layout.low[1::2]
        self.choices, self.orders, self.times = (
            np.flatnonzero(open_ & (layout.roles == role)) for role in (Role.CHOICE, Role.ORDER, Role.TIME)
        )
        self.firsts, self.seconds = layout.anchors[self.orders].T
        self.items = np.unique(np.concatenate([self.choices, self.times, self.firsts, self.seconds]))
        self.timed = layout.roles[self.items] != Role.CHOICE
        lengths = np.diff(layout.starts)
        long = (lengths > 4) & (layout.kinds != Kind.ELEMENT)
        self.lengths, self.members = lengths[long], layout.scope[long[layout.owners]] >> 1
        ordered = len(self.orders) or len(self.choices) or Kind.CUMULATIVE in layout.kinds
        ways = [True] * bool(ordered) + [False] * bool(len(self.times) or not ordered)
        self.kinds = [Neighborhood(ranking, way) for ranking in RANKINGS for way in ways]

    def around(self, kind: Neighborhood, solution: Int64s) -> tuple[Bools, Bools | None]:
        """The variables that keep their values, and the starts that keep their order."""
        kept = np.zeros(len(solution), bool)
        count = 1 + int(kind.share * len(self.items) + self.random.random())
        kept[self.items[np.argsort(self._ranks(kind.ranking, solution))[count:]]] = True
        if not kind.keeps_order:
            return kept & (self.layout.roles != Role.DERIVED), None
        held = np.zeros_like(kept)
        held[self.choices] = kept[self.choices]
        join = np.logical_or if kind.ranking == "alike" else np.logical_and  # A window moves within itself.
        held[self.orders] = join(kept[self.firsts], kept[self.seconds])
        return held, kept

    def _ranks(self, ranking: str, solution: Int64s) -> Floats:
        size = len(self.items)
        ranks = self.random.random(size)
        if size < 2 or ranking == "scattered":
            return ranks
        if ranking == "constraints":
            return np.minimum(self._by_constraint(), 1e3) + 1e-9 * ranks
        if ranking == "adjacent":
            places = np.arange(size) + 0.0
        else:  # Times and choices are each ranked by value, and share the window.
            places = np.zeros(size)
            for part in self.timed, ~self.timed:
                order = np.flatnonzero(part)[np.lexsort((ranks[part], solution[self.items[part]]))]
                places[order] = np.linspace(0, size, len(order), endpoint=False)
        centers = self.random.random((self.random.integers(1, 3), 1)) * size
        return np.asarray(np.abs(places - centers).min(axis=0))

    def _by_constraint(self) -> Floats:
        """Rank the constraints, the long ones likelier first, and each variable as the first of its own."""
        ranks, draws = (
            np.full(len(self.layout.roles), np.inf),
            self.random.exponential(size=len(self.lengths)),
        )
        np.minimum.at(ranks, self.members, (draws / self.lengths).repeat(self.lengths))
        return np.asarray(ranks[self.items])
