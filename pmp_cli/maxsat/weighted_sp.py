"""Perturbed SP as `auto` runs it on weighted clauses.

- With equal weights, `auto` then refines the assignment. It sets the messages to that assignment, lets them
  drift for a few sweeps at a higher y, and draws a new one. The variables that changed fall into connected
  groups, and each group's change is kept if it costs nothing.
- `auto` fits its attempts to `--timeout`, because a longer attempt gives a better solution but an unfinished
  one gives none. It leaves room for a slower machine, and spends any spare time on refining. The same seed
  with another timeout may therefore give another solution.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Floats, Int32s
from pmp_cli.kernels.maxsat.soft import Metropolis, Weighting
from pmp_cli.maxsat import local_search
from pmp_cli.maxsat.crossover import crossed
from pmp_cli.maxsat.local_search import ANNEALING, START_WORK, WEIGHTING
from pmp_cli.maxsat.passing import Passing
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.passing.devices import first_sweeps
from pmp_cli.passing.lengths import fitted_length, steady_length
from pmp_cli.portfolio.engines import Pace
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random MaxSAT families of docs/results."""

    lead: float = 4  # Its weight on a large or random formula,
    least_lead: float = 1 / 8  # and on any other.
    lag_power: float = 8  # That falls with this power of its cost over the best,
    least_weight: float = 1 / 32  # down to this.
    # The last attempts are fitted into this much work for each second of the timeout, which leaves room for a
    # slow machine. Sweeps over more than so many literals are slower than they are counted.
    fitted_attempts: int = 3
    work_a_second: float = 330e6
    cached_literals: int = 1_000_000
    spare_time: float = 2  # The last is refined up to this many times the budget, if the machine is fast.
    polish_share: float = 0.3  # Of the sweeps of the attempt.
    polish_factor: float = 20  # On y.
    melt_sweeps: float = 8  # At first,
    most_melt_sweeps: float = 30
    shorter: float = 0.7  # and their change after a result that is worse,
    longer: float = 1.25  # or not.
    tolerance: float = 0.003  # A result counts as worse from this share of the cost.
    climb_sweeps: int = 200  # Of freezing it again.
    finish_sweeps: int = 12
    integral_gain: float = 0.05
    # For each quench: whether it is focused, and its first and last temperature in units of `false_weight`.
    quenches: tuple[tuple[bool, float, float], ...] = ((False, 0.15, 0.03), (True, 0.5, 0.05))
    quench_share: float = 0.01  # Of the work of the attempt.
    weighted_quench_share: float = 0.04
    finisher_share: float = 0.1


TUNING = Tuning()


class WeightedSp(Passing):
    """Each attempt is polished and followed by a cold walk. T grows as the results and the time allow."""

    squared = True

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.prior = max(TUNING.least_lead, TUNING.lead * max(problem.largeness**2, 1 - problem.cdcl_weight))
        self.leads = problem.cdcl_weight < 1
        self._judged = False  # Whether it has had an attempt that heeds the weights.
        self._melt = TUNING.melt_sweeps
        slowness = max(1, len(self.formula.literals) / TUNING.cached_literals) ** 0.3
        self._budget = (problem.context.options.timeout or 0) * TUNING.work_a_second / slowness

    @property
    def weight(self) -> float:
        """It falls quickly as others get ahead."""
        best, base = self.best.cost, self.formula.base
        if self.violated is None or (self.reached is not None and not self._judged):
            return self.prior
        if best is None or self.reached is None:
            return TUNING.least_weight
        nearness = min(1, (best - base + 1) / (self.reached - base + 1))
        return max(TUNING.least_weight, self.prior * nearness**TUNING.lag_power)

    def steps(self) -> Steps:
        _ = self.method  # The first T depends on the engine.
        length = float(first_sweeps(self.run))
        self._focused = self.backend.finisher()
        while True:
            self.unfinished = True
            sample = yield from self.attempt(round(length))
            sample = yield from self._refined(sample, round(length))
            if self.formula.allows(sample):
                cost = self.formula.cost(sample)
                self.reached = cost if self.reached is None else min(self.reached, cost)
            self._judged |= self.y < math.inf
            violated = max(1, len(self.formula.false_soft(sample)))
            self.learn(sample, violated)
            length, self.unfinished = self._lengthened(length, violated), False
            yield None

    def _refined(self, sample: Int32s, sweeps: int) -> Generator[Report | None, None, Int32s]:
        """Polish and finish an attempt's sample. After the last that fits, repeat while time lasts."""
        heeds_weights = self.y < math.inf  # The first attempts take every clause for hard.
        is_last = self._left() < sweeps
        polishes = math.ceil(TUNING.polish_share * sweeps / TUNING.climb_sweeps - 0.25)
        while True:
            if heeds_weights and not self.formula.weighted and self.formula.allows(sample):
                sample = yield from self._polished(sample, polishes)
            sample = yield from self._finished(sample, sweeps * self.engine.cost)
            if not (heeds_weights and is_last and self._left(TUNING.spare_time) > 0):
                return sample
            if self.reached == self.best.cost and self.best.sample is not None:  # The best is its own.
                sample = self.best.sample

    def _left(self, budgets: float = 1) -> float:
        """The sweeps that its part of the budget still holds."""
        return float(budgets * self._budget * self.run.share - self.run.work) / self.engine.cost

    def _lengthened(self, sweeps: float, violated: int) -> float:
        schedule, left = self.run.schedule, self._left()
        longer = steady_length(schedule, sweeps, violated)
        if longer > 2 * sweeps and left > sweeps:
            fitted, attempts = fitted_length(longer, longer / sweeps, left / (1 + TUNING.polish_share))
            if attempts <= TUNING.fitted_attempts:
                longer = max(sweeps, fitted)
        if schedule.attempts is None:
            return longer
        return min(longer, schedule.lengthened(first_sweeps(self.run), min(schedule.attempts - 1, 30)))

    def _polished(self, sample: Int32s, times: int) -> Generator[Report | None, None, Int32s]:
        """Melt the sample a little and freeze it again, at a higher y. Keep each part that is no worse.

        A low y finds a better valley, and a high one a better point in it. With unequal weights that
        does not hold, and a longer quench serves better.
        """
        for _ in range(times):
            self.run.work += 3 * START_WORK * len(self.formula.literals)
            self.engine.imprint(sample)
            frozen = yield from self.offering(self.name, self._remelt(), self.engine.sample)
            close = False
            if self.formula.allows(frozen):
                close = self.formula.cost(frozen) <= self.formula.cost(sample) * (1 + TUNING.tolerance)
                sample = crossed(self.formula, sample, frozen)
                yield self.offer(self.name, sample)
            melt = self._melt * (TUNING.longer if close else TUNING.shorter)
            self._melt = min(TUNING.most_melt_sweeps, max(1, melt))
        return sample

    def _remelt(self) -> Generator[None, None, None]:
        assert self.method.annealing is not None
        self.engine.soften(TUNING.polish_factor * self.y)
        molten = yield from self._sweep(np.zeros(math.ceil(self._melt)))
        rise = max(0, self.method.annealing.polarization - molten) / TUNING.climb_sweeps
        gammas, finish = np.zeros(TUNING.climb_sweeps), TUNING.finish_sweeps
        yield from self._sweep(gammas, np.array(Pace(0, 0, molten, rise, 1, TUNING.integral_gain, 0)))
        yield from self._sweep(np.interp(np.arange(finish), (0, finish * 2 / 3), (gammas[-1], 1)))

    def _sweep(self, gammas: Floats, pace: Floats | None = None) -> Generator[None, None, float]:
        """Return the last polarization."""
        polarization, done = np.zeros(len(gammas)), 0
        while done < len(gammas) and not self.engine.solved:
            stretch = gammas[done : done + self.run.slice(self.engine)]
            self.run.count(self.engine, ran := self.engine.anneal(stretch, polarization[done:], None, pace))
            done += ran
            self.run.report(self.name, gamma=float(gammas[done - 1]))
            yield None
        return float(polarization[-1])

    def _finished(self, sample: Int32s, work: float) -> Generator[Report | None, None, Int32s]:
        """The finisher that suits the formula, and the attempt, which took this much work."""
        self.run.work += 2 * START_WORK * len(self.formula.literals)
        if self.formula.hard_count:
            name, finish = WEIGHTING, self._by_weighting
        elif self.y == math.inf:  # The attempt was to satisfy every clause.
            name, finish = self._focused.name, self._by_focused_walk
        else:
            name, finish = ANNEALING, self._by_quenching
        if name in self.run.options.without:
            return sample
        return (yield from finish(f"{self.name}+{name}", sample, work))

    def _by_weighting(
        self, stage: str, sample: Int32s, work: float
    ) -> Generator[Report | None, None, Int32s]:
        walk = self._weighting
        walk.start(sample, self.run.next_seed())
        return self.offering(stage, self.walk(WEIGHTING, walk, TUNING.finisher_share * work), walk.best)

    def _by_focused_walk(
        self, stage: str, sample: Int32s, work: float
    ) -> Generator[Report | None, None, Int32s]:
        walk = self._focused
        walk.start(sample, self.run.next_seed())
        return self.offering(stage, self.run.walk(walk, TUNING.finisher_share * work), walk.best)

    def _by_quenching(
        self, stage: str, sample: Int32s, work: float
    ) -> Generator[Report | None, None, Int32s]:
        walk, unit = self._metropolis, self.formula.false_weight(sample)
        work *= TUNING.weighted_quench_share if self.formula.weighted else TUNING.quench_share
        for focused, first, last in TUNING.quenches:
            walk.focused = focused
            walk.start(sample, self.run.next_seed())
            temperatures = unit * np.linspace(first, last, local_search.TUNING.temperatures)
            sample = yield from self.offering(stage, self.cool(walk, temperatures, work), walk.best)
        return sample

    @cached_property
    def _metropolis(self) -> Metropolis:
        return self.backend.soft_walk(Metropolis)

    @cached_property
    def _weighting(self) -> Weighting:
        local_search.TUNING.partial_rules[0].apply(walk := self.backend.soft_walk(Weighting))
        return walk
