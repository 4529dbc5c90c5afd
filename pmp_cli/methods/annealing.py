"""How γ rises within an attempt.

The solution is decided in a narrow range of γ, where polarization climbs, and a linear ramp spends most of
its sweeps elsewhere. Focused annealing finds that range in the previous attempt and spends its sweeps there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats

BINS = 256
ONSET, SETTLED = 0.05, 0.6  # Fractions of the climb in polarization that bound the range.
BELOW = (
    0.6  # The margin under the onset. It must be wide, or the next climb starts late and the range drifts up.
)
# Polarization lags behind γ, so a slower attempt settles at a lower γ than the one that it learns from.
LAG, ABOVE, BEYOND = 0.95, 1.1, 1.25
FOCUS, OVERRUN = 0.8, 0.1  # Shares of the sweeps spent within the range, and just past it.
HOLD = 0.03  # The share at γ = 1. Only there do the free variables stop breaking constraints by chance.


class Ramp(NamedTuple):
    """γ as a rising, piecewise linear function of the fraction of an attempt that has passed."""

    times: tuple[float, ...] = (0.0, 1.0)
    gammas: tuple[float, ...] = (0.0, 1.0)

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.gammas)


class Profile:
    """Mean γ and polarization over an attempt, in a fixed number of bins however long the attempt is."""

    def __init__(self) -> None:
        self._sums = np.zeros((3, BINS))

    def add(self, times: Floats, gammas: Floats, polarization: Floats) -> None:
        bins = (times * (BINS - 1)).astype(np.intp)
        for sums, values in zip(self._sums, (np.ones(len(bins)), gammas, polarization), strict=True):
            np.add.at(sums, bins, values)

    def focused(self) -> Ramp:
        """The ramp that dwells where this attempt's polarization climbed."""
        sweeps, gammas, polarization = self._sums[:, self._sums[0] > 0]
        gammas, polarization = gammas / sweeps, polarization / sweeps
        lowest = polarization.min()
        if polarization[-1] - lowest < 1e-6:
            return Ramp()
        climb = (polarization - lowest) / (polarization[-1] - lowest)
        onset = int(np.flatnonzero(climb <= ONSET)[-1])
        settled = onset + int(np.argmax(climb[onset:] >= SETTLED))
        low, high = BELOW * gammas[onset], min(1.0, max(LAG * gammas[settled], ABOVE * gammas[onset]))
        times = (0, 1e-12, FOCUS, FOCUS + OVERRUN, 1 - HOLD, 1)
        return Ramp(times, (0, low, high, min(1.0, BEYOND * high), 1, 1))
