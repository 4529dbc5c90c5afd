"""Learning which kinds of neighborhood pay in a large-neighborhood search, and how large to make each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on generated job shops, project schedules and tours."""

    first_share: float = 0.15  # Of the variables, which are freed.
    # The share grows after a search that ended, and shrinks after one that did not, by a step that decays.
    first_step: float = 0.5
    least_step: float = 0.04
    memory: float = 0.99  # Of a kind's gains and work. Less would follow luck.
    least_chance: float = 0.2  # Of a kind, relative to the mean.


TUNING = Tuning()


@dataclass(eq=False)
class Neighborhood:
    """One kind of neighborhood, and what has come of it."""

    ranking: str  # How it chooses the variables to free.
    keeps_order: bool = False  # Whether the other times keep only their order.
    share: float = TUNING.first_share
    step: float = TUNING.first_step
    gains: float = 1
    work: float = 1

    def learn(self, exhausted: bool, gained: bool, work: float) -> None:
        self.share = min(1, max(1e-4, self.share * (1 + self.step) ** (1 if exhausted else -1)))
        self.step = max(TUNING.least_step, self.step / (1 + self.step / 3))
        self.gains, self.work = TUNING.memory * self.gains + gained, TUNING.memory * self.work + work


def pick(kinds: Sequence[Neighborhood], random: np.random.Generator) -> Neighborhood:
    """Each kind gets work in proportion to its gains for its work."""
    rates = np.array([kind.gains / kind.work for kind in kinds])
    rates = np.maximum(rates, TUNING.least_chance * rates.mean()) / [kind.work for kind in kinds]
    return kinds[int(np.searchsorted(rates.cumsum()[:-1], random.random() * rates.sum()))]
