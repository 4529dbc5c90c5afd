"""Fix variables while polarization climbs, so that the sweeps get cheaper.

For most of a reinforced attempt most variables are all but decided, and sweeping them changes nothing.

- A variable counts as decided if the surveys give under 0.25% that its likeliest value is ruled out (on
  graphs 0.5%, in the stream 2%), and over 30% that it is forced.
- Building the smaller problem costs a few sweeps, so `auto` waits until enough variables are decided to repay
  that. A short attempt fixes nothing.
- The later sweeps then cost little, so the climb spends more of them there.
- Unlike in decimation, a contradiction does not end the attempt. Its constraint stays violated, and is left
  to the finisher, which may change any variable.
- Close to the threshold, fixing does harm. It polarizes the other variables, and γ falls to make up for that,
  so nothing is fixed while γ is near 0. If γ falls to 0 after fixing, or an attempt stalls, no later attempt
  fixes anything.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

from pmp_cli.passing.annealing import REINFORCED, STREAMED, AnnealingSettings, Linear
from pmp_cli.passing.perturbed import Perturbed
from pmp_cli.passing.shrinking import Shrinking, ShrinkSettings
from pmp_cli.portfolio.engines import Order, Shrinkable
from pmp_cli.portfolio.run import Run
from pmp_cli.records import record


@record
class FixingSettings:
    """Chosen on random 3-SAT, 5-SAT, 7-SAT and 3-COL near their thresholds, at N from 20,000 to 200,000."""

    whole: AnnealingSettings  # For an attempt that fixes nothing.
    # For one that does. Its later sweeps cost little, so it dwells on them, and is longer by `stretch`.
    shrinking: AnnealingSettings
    stretch: float
    # See `Certainty`. Half as much doubt again saves 3% of the work on 3-SAT, and leaves 10% more violated.
    doubt: float
    shrink: ShrinkSettings
    least_sweeps: int  # A shorter attempt would not earn the price back, and would mislead the forecast of T.


BY_VARIABLES = FixingSettings(
    REINFORCED,
    replace(REINFORCED, dwell=(3, 2.7, 2.5, 3.5, 4, 4)),
    stretch=1.2,
    doubt=0.0025,
    shrink=ShrinkSettings(price=5, least_free=0.25),  # Later stops save little, and harm hard formulas.
    least_sweeps=45,
)
# A vertex is decided later than a Boolean variable, so fewer of the sweeps are cheap.
BY_VERTICES = replace(
    BY_VARIABLES,
    shrinking=replace(REINFORCED, dwell=(2.5, 3, 2.7, 2.8, 2.8, 2.8)),
    stretch=1.05,
    shrink=ShrinkSettings(price=5),
    doubt=0.005,
)
# The finisher mends much after the stream, so it may be bolder, and its clauses are cheap to copy.
BY_CLAUSES = FixingSettings(
    STREAMED,
    replace(STREAMED, top=0.98, dwell=(1, 1, 1, 2, 3, 3)),
    stretch=1.4,
    doubt=0.02,
    shrink=ShrinkSettings(price=2.5),
    least_sweeps=25,
)
BY_ORDER = {Order.VARIABLES: BY_VARIABLES, Order.VERTICES: BY_VERTICES, Order.CLAUSES: BY_CLAUSES}


class FixingAttempts(Perturbed[Shrinking]):
    """Reinforced attempts that fix variables until that has gone too far.

    At the threshold of 3-SAT, a hundredth of the doubt leaves twice as many clauses violated as none.
    """

    def __init__(self, engine: Shrinkable, run: Run, survey: bool, fixing: FixingSettings) -> None:
        super().__init__(Shrinking(engine, fixing.shrink), run, survey, fixing.whole)
        self.fixing, self._retreated, self._doubt = fixing, False, 0.0

    def attempt(self, sweeps: int) -> Generator[None, None, bool]:
        fixing = self.fixing
        self._retreated |= self.engine.ran_away
        self._doubt = fixing.doubt if sweeps >= fixing.least_sweeps and not self._retreated else 0
        self.settings = fixing.shrinking if self._doubt else fixing.whole
        return super().attempt(round(sweeps * fixing.stretch) if self._doubt else sweeps)

    def plan(self, sweeps: int) -> Linear:
        annealing = super().plan(sweeps)
        self.engine.plan(annealing.climb, self._doubt)
        return annealing

    def retreat(self) -> bool:
        """The last attempt has stalled. Return whether fixing may be to blame."""
        self._retreated |= self._doubt > 0
        return self._doubt > 0
