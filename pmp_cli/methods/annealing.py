"""How γ moves within an attempt.

The solution is decided while polarization climbs. On hard problems that climb feeds itself: once it has
begun, it runs to its end in a few sweeps, however slowly γ rises. Focused annealing therefore steers γ, down
as well as up, so that the climb takes the whole attempt.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats
from pmp_cli.engines.interface import Pace

WARM_UP, MOST_WARM_UP_SWEEPS = 0.02, 50  # The share of the sweeps in which messages forget their start.
HOLD = 0.3  # The share of the finish that stays at γ = 1.
ONSET = 0.1  # The fraction of the climb at which γ is noted for the next attempt.
OPENING = 0.4  # That attempt is slower, so it opens at this fraction of the noted γ.
PROPORTIONAL_GAIN = 1.0
# A short attempt needs a quick controller. In a long one that would set BP oscillating.
INTEGRAL_SWEEPS, LEAST_INTEGRAL_GAIN, MOST_INTEGRAL_GAIN = 10, 0.01, 0.2


class Manner(NamedTuple):
    """The shape of a focused course."""

    # The finish takes γ to 1, where free variables stop breaking constraints by chance. It takes this many
    # sweeps, within these shares of the attempt.
    finish_sweeps: int = 30
    finish_shares: tuple[float, float] = (0.05, 0.2)
    # The polarization to climb to. None: where the attempt before ended, so the first has to be linear.
    top: float | None = None
    head_start: float = 0  # The part of the climb by which its target starts ahead.
    finisher_share: float = 0.1  # The work of the local search after a failure, as a part of the attempt's.

    def finish(self, sweeps: int) -> int:
        least, most = self.finish_shares
        return self.finish_sweeps and max(
            3, round(min(most * sweeps, max(least * sweeps, self.finish_sweeps)))
        )


SAMPLED = Manner()
REINFORCED = Manner(15, (0.02, 0.1), top=0.985)
# There, neighbors that move at once would swing in a finish, and the finisher mends what is left.
STREAMED = Manner(0, top=0.97, head_start=0.1, finisher_share=0.4)


class Linear:
    """The paper's course: γ rises evenly from 0 to 1."""

    def __init__(self, sweeps: int) -> None:
        self.sweeps = sweeps
        self.done = 0
        self.gamma = self.polarization = 0.0  # Of the last sweep.
        self.onset_gamma = 0.0

    def stretch(self, most: int) -> tuple[Floats, Floats | None]:
        """The `gammas` and `pace` for the next call of `Engine.anneal`, of at most this many sweeps."""
        return self._numbers(most, self.sweeps) / max(1, self.sweeps - 1), None

    def record(self, gammas: Floats, polarization: Floats) -> None:
        self.done += len(gammas)
        self.gamma, self.polarization = float(gammas[-1]), float(polarization[-1])

    def _numbers(self, most: int, end: int) -> Floats:
        return np.arange(self.done, min(end, self.done + most), dtype=np.float64)


class Focused(Linear):
    """A course that raises polarization evenly."""

    def __init__(self, sweeps: int, before: Linear, least: float = 0, manner: Manner = SAMPLED) -> None:
        super().__init__(sweeps)
        self._least = least  # γ stays above this during the climb.
        self._opening, self._top = OPENING * before.onset_gamma, manner.top or before.polarization
        self._head_start = manner.head_start
        self._finish = max(0, sweeps - manner.finish(sweeps))
        self._climb = min(self._finish, max(2, min(MOST_WARM_UP_SWEEPS, round(WARM_UP * sweeps))))
        self._pace = np.empty(0)
        self._onset = np.inf  # The polarization at which to note γ.
        self._finish_gamma = 0.0

    def stretch(self, most: int) -> tuple[Floats, Floats | None]:
        if self.done < self._climb:
            return np.full_like(self._numbers(most, self._climb), self._opening), None
        if self.done < self._finish:
            if self.done == self._climb:
                self._begin_climb()
            return np.zeros_like(self._numbers(most, self._finish)), self._pace
        if self.done == self._finish:
            self._finish_gamma = self.gamma
        passed = (self._numbers(most, self.sweeps) + 1 - self._finish) / (self.sweeps - self._finish)
        return np.interp(passed, (0, 1 - HOLD), (self._finish_gamma, 1)), None

    def _begin_climb(self) -> None:
        rise = max(0, self._top - self.polarization)
        self._onset = self.polarization + ONSET * rise
        integral = min(MOST_INTEGRAL_GAIN, max(LEAST_INTEGRAL_GAIN, INTEGRAL_SWEEPS / self.sweeps))
        ahead = self._head_start * rise
        target, step = self.polarization + ahead, (rise - ahead) / (self._finish - self._climb)
        self._pace = np.array(
            Pace(self.gamma, self.gamma, target, step, PROPORTIONAL_GAIN, integral, self._least)
        )

    def record(self, gammas: Floats, polarization: Floats) -> None:
        super().record(gammas, polarization)
        if (past := polarization >= self._onset).any():
            self.onset_gamma, self._onset = float(gammas[past.argmax()]), np.inf
