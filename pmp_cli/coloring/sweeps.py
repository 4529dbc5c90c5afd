"""BP and SP on not-equal constraints."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.coloring.presolve import propagate
from pmp_cli.kernels import builds
from pmp_cli.kernels.passing.residual import Residual
from pmp_cli.model.problems import Coloring
from pmp_cli.passing.layout import Layout
from pmp_cli.passing.residual import ResidualLayout
from pmp_cli.passing.vector import SWEEP_OVERHEAD, VectorEngine
from pmp_cli.portfolio.engines import Certainty, Messages

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.kernels.passing.sweeper import ColorSweeper

SINGLE_PRECISION_SURVEY_COLORS = 6  # Inclusion–exclusion cancels about a bit for each color.
MOST_SURVEY_COLORS = 24  # The kernel's own bound.


def _precise(coloring: Coloring, messages: Messages) -> bool:
    return messages.precise or (messages.survey and coloring.colors > SINGLE_PRECISION_SURVEY_COLORS)


def sweep_cost(coloring: Coloring, messages: Messages) -> float:
    if messages.survey and coloring.colors > MOST_SURVEY_COLORS:
        return math.inf
    weights = 2**coloring.colors / 2 if messages.survey else coloring.colors
    per_edge = (0.5 + 0.45 * weights) * (8 if _precise(coloring, messages) else 1)
    return SWEEP_OVERHEAD + 2 * len(coloring.ends) * per_edge


def as_clauses(coloring: Coloring) -> tuple[Int64s, Int32s, int]:
    """Starts, literals and the number of variables, where an edge is a clause of two positive literals."""
    return np.arange(0, coloring.ends.size + 1, 2), coloring.ends.reshape(-1) + 1, len(coloring.choices)


class EdgeLayout(Layout):
    """The clauses are made when they are needed, to save memory."""

    def __init__(self, coloring: Coloring, staged: bool = False) -> None:
        super().__init__(*as_clauses(coloring), staged=staged)
        self._clauses = partial(as_clauses, coloring)


class ColoringEngine(VectorEngine[Coloring, "ColorSweeper"]):
    @property
    def cost(self) -> float:
        return sweep_cost(self.problem, self.messages) * self.swept_share

    @property
    def shrinks(self) -> bool:
        return super().shrinks and self.values <= MOST_SURVEY_COLORS  # A list must fit the bits of a word.

    def build(self) -> ColorSweeper:
        kind: type[ColorSweeper] = builds.sweeps(_precise(self.problem, self.messages)).ColorSweeper
        return kind(self.layout, self.problem.ends, self.values, self.messages.survey, self._prior())

    def _prior(self) -> Bools | None:
        """[block, color, lane]: the lists of the problem, unless they allow all."""
        if self.allowed.all():
            return None
        lists = np.vstack([self.allowed.reshape(-1, self.values), np.ones(self.values, bool)])
        prior: Bools = lists[self.layout.members].transpose(0, 2, 1)
        return prior

    def shrink(self, allowed: Bools) -> None:
        coloring, kept = propagate(self.problem, allowed)
        # A slot holds the message for whichever end comes next, and the new order may differ: so record both.
        incoming = self._incoming()
        self.problem, self.layout = coloring, EdgeLayout(coloring)
        self.kernel = self.build()
        place = self.layout.place[coloring.ends]
        ends = 2 * np.flatnonzero(kept) + (place[:, 1] < place[:, 0])
        self.kernel.slots[self.layout.number, : self.values] = incoming[ends]

    def _incoming(self) -> NDArray[Any]:
        """[end of an edge, color]: what it reads from the edge's slot in one more sweep."""
        lane_of = np.empty(self.problem.ends.size + 1, np.int64)  # With a spare for padding.
        lane_of[self.layout.entries.reshape(-1)] = np.arange(self.layout.entries.size)
        return np.asarray(self.kernel.record()[0][lane_of[:-1] >> 3, :, lane_of[:-1] & 7])

    def received(self) -> Floats:
        """[end of an edge, color]: the probability that the other end has it, or under SP is forced to."""
        incoming = self._incoming().astype(float)
        return incoming if self.messages.survey else 1 - incoming

    def likeliest(self, blocks: slice, certainty: Certainty) -> tuple[NDArray[np.int8], Bools]:
        beliefs, totals = self.kernel.beliefs[blocks], self.kernel.totals[blocks]
        best, values = beliefs[:, 0].copy(), np.zeros(totals.shape, np.int8)
        for color in range(1, self.values):
            np.maximum(values, (beliefs[:, color] > best).view(np.int8) * np.int8(color), out=values)
            np.maximum(best, beliefs[:, color], out=best)
        return values, (best >= (1 - certainty.doubt) * totals) & (
            1 - best <= (1 - certainty.support) * totals
        )

    def drop(self, values: NDArray[np.int8]) -> None:
        bits = (1 << np.arange(self.values, dtype=np.uint32))[:, None]
        if not isinstance(self.layout, ResidualLayout):
            prior = self._prior()
            whole = np.full(values.shape, bits.sum(), np.uint32)
            self._lists = whole if prior is None else (prior * bits).sum(axis=1, dtype=np.uint32)
        residual = Residual(self.layout, values)
        residual.compact(self.kernel.slots.view(np.uint32))
        self.layout = layout = ResidualLayout(self.layout, residual)
        lists = self._lists.take(layout.origins)
        left = lists & ~layout.closed
        self._lists = np.where(left == 0, lists, left)  # A vertex without a color breaks an edge instead.
        self.kernel.move_to(layout, self._lists[:, None] & bits != 0)

    def restore(self) -> None:
        self.kernel.move_to(self.layout, self._prior())

    def lane_weights(self) -> NDArray[Any]:
        return self.kernel.beliefs

    def clusters(self) -> tuple[Bools, Floats]:
        placed, odds = self.by_variable(np.abs(self.kernel.record()[1]))
        for color in range(self.values):  # From "all of Y is free" to "exactly Y is free".
            halves = odds.reshape(len(odds), 1 << (self.values - 1 - color), 2, 1 << color)
            halves[:, :, 0] -= halves[:, :, 1]
        return self.likeliest_sets(placed, np.maximum(odds[:, 1:], 0))
