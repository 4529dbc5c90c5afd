"""Graph coloring as clauses: a variable for each vertex and color."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.cdcl.encoding import LEAST_WEIGHT, Decoder, Encoding
from pmp_cli.coloring.presolve import find_clique
from pmp_cli.model.problems import Coloring
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.cdcl.clauses import ClauseSink


@tuning
class Tuning:
    """Chosen on the public graphs of docs/results."""

    tractable_edges: int = 2000  # About the largest random graph that CDCL decides in seconds.
    built_weight: float = 0.75  # For a graph that is not random,
    built_literals: int = 500_000  # up to this size.
    hub_variance: float = 2  # Of the degrees, over their mean. A random graph has 1 at most.
    uncommon_clique: int = 5  # A clique of this size, and of this part of the colors, is not by chance.
    most_colors: float = 0.8
    glance_work: int = 100_000  # For finding that clique,
    clique_work: int = 20_000_000  # and the one whose colors are fixed.


TUNING = Tuning()
PAIRWISE_COLORS = 8  # Up to these, a clause for each pair of colors keeps a vertex to one.


class ColoringEncoding(Encoding):
    """Unless `keep_all`, a clique's colors are fixed, and a vertex may get several, any of which will do."""

    def __init__(self, coloring: Coloring, keep_all: bool) -> None:
        self.coloring, self.keep_all = coloring, keep_all

    @property
    def literals(self) -> int:
        return (self.coloring.ends.size + len(self.coloring.choices)) * self.coloring.colors

    @cached_property
    def cdcl_weight(self) -> float:
        cdcl_weight = max(LEAST_WEIGHT, min(1, TUNING.tractable_edges / max(1, len(self.coloring.ends))) ** 2)
        if_built = TUNING.built_weight * min(1, TUNING.built_literals / max(1, self.literals))
        return if_built if if_built > cdcl_weight and self._is_built() else cdcl_weight

    def _is_built(self) -> bool:
        """Whether it has what a random graph lacks: lists, hubs, or a clique that takes most colors."""
        ends, colors, vertices = self.coloring.ends, self.coloring.colors, len(self.coloring.choices)
        degrees = np.bincount(ends.reshape(-1), minlength=vertices)
        degrees, choices = (
            degrees[degrees > 0],
            self.coloring.choices.allowed.reshape(-1, colors)[degrees > 0],
        )
        if not choices.all() or degrees.var() > TUNING.hub_variance * degrees.mean():
            return True
        least = max(TUNING.uncommon_clique, TUNING.most_colors * colors)
        return colors >= least and len(find_clique(ends, vertices, TUNING.glance_work)) >= least

    def load(self, cdcl: ClauseSink) -> Decoder:
        ends, colors, vertices = self.coloring.ends, self.coloring.colors, len(self.coloring.choices)
        lists = self.coloring.choices.allowed.reshape(-1, colors).copy()
        if not self.keep_all and lists[ends].all():
            clique = find_clique(ends, vertices, TUNING.clique_work)
            lists[clique] &= np.eye(len(clique), colors, dtype=bool)
        takes = cdcl.fresh(lists.size) + np.arange(lists.size, dtype=np.int32).reshape(lists.shape)
        cdcl.add_rows(takes * lists)
        cdcl.add_rows(-takes[~lists][:, None])
        for color in range(colors):
            cdcl.add_rows(-takes[ends[lists[ends, color].all(axis=1)], color])
        if self.keep_all and colors <= PAIRWISE_COLORS:
            cdcl.add_rows(-takes[:, np.stack(np.triu_indices(colors, 1), axis=1)].reshape(-1, 2))
        elif self.keep_all:  # A ladder, whose step is true if the vertex has that color or a lower one.
            reached = cdcl.fresh(lists.size) + np.arange(lists.size, dtype=np.int32).reshape(lists.shape)
            for one, other in (
                (-takes, reached),
                (-reached[:, :-1], reached[:, 1:]),
                (-reached[:, :-1], -takes[:, 1:]),
            ):
                cdcl.add_rows(np.stack([one, other], axis=-1).reshape(-1, 2))
        return self

    def sample(self, model: Bools) -> Int32s:
        taken = model[..., 1 : self.coloring.choices.allowed.size + 1]
        sample: Int32s = taken.reshape(*model.shape[:-1], -1, self.coloring.colors).argmax(axis=-1)
        return sample.astype(np.int32)

    def determining(self, variables: Int64s) -> Int64s:
        return (1 + variables[:, None] * self.coloring.colors + np.arange(self.coloring.colors)).reshape(-1)

    def other_than(self, variables: Int64s, positions: Int32s) -> list[int]:
        return list((-1 - variables * self.coloring.colors - positions).tolist())
