"""How γ moves within an attempt.

The solution is decided while polarization climbs. On hard problems that climb feeds itself: once it has
begun, it runs to its end in a few sweeps, however slowly γ rises. Focused annealing therefore steers γ, down
as well as up, so that the climb takes the whole attempt.

- The warm-up takes 2% of T, from 2 to 50 sweeps. γ stays below the value at which the last focused climb
  began, while the messages forget their random start.
- In the climb, a proportional-integral controller sets γ after each sweep, so that polarization rises evenly
  to where the last attempt ended.
- The finish takes 30 sweeps, but from 5% to 20% of T. γ rises to 1, where variables stop breaking constraints
  by chance.

Close to γ = 0, BP can lock a short loop into the same violation in attempt after attempt, so every other BP
climb keeps γ at 0.03 or more.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Floats
from pmp_cli.portfolio.engines import Candidate, Order, Pace
from pmp_cli.records import record


@record
class AnnealingSettings:
    """The shape of a focused annealing schedule, chosen on the random families of docs/results."""

    warm_up: float = 0.02  # The share of the sweeps in which messages forget their start,
    most_warm_up: int = 50  # up to this many.
    onset: float = 0.1  # The fraction of the climb at which γ is noted for the next attempt.
    opening: float = 0.4  # That attempt is slower, so it opens at this fraction of the noted γ.
    # The polarization to climb to. None: where the attempt before ended, so the first has to be linear.
    top: float | None = None
    head_start: float = 0  # The part of the climb by which its target starts ahead.
    dwell: tuple[float, ...] = (1,)  # The relative time that the target takes over equal parts of its rise.
    proportional_gain: float = 1
    # The integral gain is this over T, within these bounds. A short attempt needs a quick controller, which
    # in a long one would set BP oscillating.
    integral_sweeps: float = 10
    integral_gains: tuple[float, float] = (0.01, 0.2)
    # The finish takes γ to 1, where free variables stop breaking constraints by chance. It takes this many
    # sweeps, within these shares of the attempt.
    finish_sweeps: int = 30
    finish_shares: tuple[float, float] = (0.05, 0.2)
    hold: float = 0.3  # The share of the finish that stays at γ = 1.
    finisher_share: float = 0.1  # The work of the local search after a failure, as a part of the attempt's.

    def finish(self, sweeps: int) -> int:
        least, most = self.finish_shares
        within = min(most * sweeps, max(least * sweeps, self.finish_sweeps))
        return self.finish_sweeps and max(3, round(within))


SAMPLED = AnnealingSettings()
REINFORCED = AnnealingSettings(top=0.985, finish_sweeps=15, finish_shares=(0.02, 0.1))
# There, neighbors that move at once would swing in a finish, and the finisher mends what is left.
STREAMED = AnnealingSettings(top=0.97, head_start=0.1, finish_sweeps=0, finisher_share=0.4)
# A GPU affords long attempts, which need no head start.
GPU_STREAMED = AnnealingSettings(top=0.985, warm_up=0.05, finish_sweeps=0, finisher_share=0.4)


def reinforced_settings(candidate: Candidate) -> AnnealingSettings:
    if candidate.order is not Order.CLAUSES:
        return REINFORCED
    return GPU_STREAMED if candidate.on_gpu else STREAMED


class Linear:
    """The paper's schedule: γ rises evenly from 0 to 1."""

    def __init__(self, sweeps: int) -> None:
        self.sweeps = sweeps
        self.done = 0
        self.gamma = self.polarization = 0.0  # Of the last sweep.
        self.onset_gamma = 0.0
        self.climb = 0  # The sweeps in which γ is steered.

    def stretch(self, most: int) -> tuple[Floats, Floats | None]:
        """The `gammas` and `pace` for the next call of `Engine.anneal`, of at most this many sweeps."""
        return self._numbers(most, self.sweeps) / max(1, self.sweeps - 1), None

    def record(self, gammas: Floats, polarization: Floats) -> None:
        self.done += len(gammas)
        self.gamma, self.polarization = float(gammas[-1]), float(polarization[-1])

    def _numbers(self, most: int, end: int) -> Floats:
        return np.arange(self.done, min(end, self.done + most), dtype=np.float64)


class Focused(Linear):
    """A schedule that raises polarization at a set rate."""

    def __init__(
        self, sweeps: int, before: Linear, least: float = 0, settings: AnnealingSettings = SAMPLED
    ) -> None:
        super().__init__(sweeps)
        self._least = least  # γ stays above this during the climb.
        self._opening, self._top = settings.opening * before.onset_gamma, settings.top or before.polarization
        self._settings = settings
        self._finish = max(0, sweeps - settings.finish(sweeps))
        self._climb = min(self._finish, max(2, min(settings.most_warm_up, round(settings.warm_up * sweeps))))
        self._pace = np.empty(0)
        self._pieces: list[tuple[int, float]] = []  # Where each ends, and its factor on the even step.
        self._onset = np.inf  # The polarization at which to note γ.
        self._finish_gamma, self._rate = 0.0, 1.0
        self.climb = self._finish - self._climb

    def stretch(self, most: int) -> tuple[Floats, Floats | None]:
        if self.done < self._climb:
            return np.full_like(self._numbers(most, self._climb), self._opening), None
        if self.done < self._finish:
            if self.done == self._climb:
                self._begin_climb()
            end, rate = next(piece for piece in self._pieces if piece[0] > self.done)
            self._pace[Pace._fields.index("step")] *= rate / self._rate
            self._rate = rate
            return np.zeros_like(self._numbers(most, end)), self._pace
        if self.done == self._finish:
            self._finish_gamma = self.gamma
        passed = (self._numbers(most, self.sweeps) + 1 - self._finish) / (self.sweeps - self._finish)
        return np.interp(passed, (0, 1 - self._settings.hold), (self._finish_gamma, 1)), None

    def _begin_climb(self) -> None:
        settings, rise = self._settings, max(0, self._top - self.polarization)
        self._onset = self.polarization + settings.onset * rise
        least, most = settings.integral_gains
        integral = min(most, max(least, settings.integral_sweeps / self.sweeps))
        ahead = settings.head_start * rise
        target, step = self.polarization + ahead, (rise - ahead) / self.climb
        times = np.cumsum([0, *settings.dwell]) / sum(settings.dwell) * self.climb
        ends = sorted(set(map(round, times.tolist())))
        rates = np.diff(np.interp(ends, times, np.linspace(0, self.climb, len(times)))) / np.diff(ends)
        self._pieces = [(self._climb + end, rate) for end, rate in zip(ends[1:], rates, strict=True)]
        self._pace = np.array(
            Pace(self.gamma, self.gamma, target, step, settings.proportional_gain, integral, self._least)
        )

    def record(self, gammas: Floats, polarization: Floats) -> None:
        super().record(gammas, polarization)
        if (past := polarization >= self._onset).any():
            self.onset_gamma, self._onset = float(gammas[past.argmax()]), np.inf
