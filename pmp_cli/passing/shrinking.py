"""Shrink an engine's problem as its variables are decided."""

from __future__ import annotations

from pmp_cli.arrays import Floats, Int32s, Int64s
from pmp_cli.portfolio.engines import Certainty, Pace, Shrinkable
from pmp_cli.records import record


@record
class ShrinkSettings:
    """Chosen on random 3-SAT, 5-SAT and 3-COL near their thresholds."""

    price: float  # What shrinking the problem costs, in sweeps of it.
    support: float = 0.3  # See `Certainty`. From 0.2 to 0.5 it hardly matters.
    # Fixing polarizes the rest, and γ falls to make up for that. Below this it has no room left to, and on a
    # formula at its threshold the climb would run away.
    least_gamma: float = 0.012
    looks: int = 24  # How often in a climb to see whether enough is decided.
    least_free: float = 0.02  # With a smaller share of the variables left, a sweep costs nothing already.


class Shrinking:
    """An `Annealer` that shrinks its engine while γ is steered. A fixed variable has polarization 1."""

    def __init__(self, engine: Shrinkable, settings: ShrinkSettings) -> None:
        self.engine, self.settings = engine, settings
        self._variables = max(1, engine.free)
        self.plan(0, 0)

    def plan(self, climb: int, doubt: float) -> None:
        """The next attempt steers γ for this many sweeps. Without `doubt` it fixes nothing."""
        self._climb, self._left, self._doubt = climb, climb, doubt
        self._interval = max(2, climb // self.settings.looks)
        self.ran_away = False  # Whether γ has fallen to 0 since it fixed variables.
        self._extra = 0.0  # The work of shrinking, if the last call did.

    @property
    def cost(self) -> float:
        return self.engine.cost + self._extra

    @property
    def solved(self) -> bool:
        return self.engine.solved

    def reset(self, seed: int) -> None:
        self.engine.reset(seed)

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        """It also stops where it next looks, and a call that shrinks runs one sweep."""
        self._extra = 0
        if pace is not None and self._doubt:
            since = (self._climb - self._left) % self._interval
            if not since and self._left < self._climb:
                self._shrink(pace)
            gammas = gammas[: 1 if self._extra else self._interval - since]
        ran = self.engine.anneal(gammas, polarization, violated, pace)
        if pace is not None:
            self._left -= ran
            self.ran_away |= self.engine.free < self._variables and not gammas[:ran].all()
        polarization[:ran] = 1 - (1 - polarization[:ran]) * self.engine.free / self._variables
        return ran

    def _shrink(self, pace: Floats) -> None:
        """Waiting wastes sweeps on decided variables, and the square root balances that against the price."""
        engine, settings = self.engine, self.settings
        if self._left < 2 * settings.price or Pace(*pace).gamma < settings.least_gamma:
            return
        certainty, free = Certainty(self._doubt, settings.support), engine.free
        decided = engine.decided_share(certainty)
        few_left = free * (1 - decided) < settings.least_free * self._variables
        if few_left or decided**2 * self._climb < settings.price:
            return
        self._extra = settings.price * engine.cost
        engine.fix(certainty)
        # The engine steers by the polarization of the variables that are left.
        scale, old = free / engine.free, Pace(*pace)
        pace[:] = old._replace(
            target=1 - (1 - old.target) * scale,
            step=old.step * scale,
            proportional=old.proportional / scale,
            integral=old.integral / scale,
        )

    def sample(self) -> Int32s:
        return self.engine.sample()

    def violated(self) -> int:
        return self.engine.violated()
