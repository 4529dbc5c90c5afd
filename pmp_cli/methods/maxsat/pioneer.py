"""Perturbed SP as `auto` runs it on weighted clauses."""

from __future__ import annotations

import math
from collections.abc import Generator
from functools import cached_property, partial

import numpy as np

from pmp_cli.arrays import Floats, Int32s
from pmp_cli.engines.interface import LocalSearch, Pace
from pmp_cli.engines.maxsat.backend import WeightedBackend
from pmp_cli.engines.maxsat.crossover import crossed
from pmp_cli.kernels.clauses.soft import Metropolis, Weighting
from pmp_cli.methods.annealing import SAMPLED
from pmp_cli.methods.lengths import steady_length
from pmp_cli.methods.maxsat.entrant import Steps
from pmp_cli.methods.maxsat.incumbent import BestSample
from pmp_cli.methods.maxsat.passing import Passing
from pmp_cli.methods.maxsat.walking import (
    ANNEALING,
    PARTIAL_RULES,
    START_WORK,
    TEMPERATURES,
    WEIGHTING,
    follow,
)
from pmp_cli.methods.run import Run
from pmp_cli.methods.search import Report

LEAST_SHARE, LAG_POWER = 1 / 32, 8
# The last attempts are fitted into this much work for each second of the timeout, which leaves room for a
# slow machine. Sweeps over more than so many literals are slower than they are counted.
FITTED_ATTEMPTS, WORK_A_SECOND, CACHED_LITERALS = 3, 330_000_000, 1_000_000
SPARE_TIME = 2  # The last one is refined up to this many times the budget, in case the machine is fast.
POLISH_SHARE = 0.3  # Of the sweeps of the attempt.
POLISH_FACTOR = 20  # On y.
# The sweeps of a melt: at first and at most, and their change after a result that is worse, or not.
MELT_SWEEPS, MOST_MELT_SWEEPS, SHORTER, LONGER = 8, 30, 0.7, 1.25
TOLERANCE = 0.003  # A result counts as worse from this share of the cost.
CLIMB_SWEEPS, FINISH_SWEEPS, INTEGRAL_GAIN = 200, 12, 0.05
# Whether it is focused, and the first and last temperature in units of the weight at stake, for each quench.
QUENCHES = ((False, 0.15, 0.03), (True, 0.5, 0.05))
QUENCH_SHARE, WEIGHTED_QUENCH_SHARE = 0.01, 0.04  # Of the work of the attempt.


class Pioneer(Passing):
    """Each attempt is polished and followed by a cold walk. T grows as the results and the time allow."""

    bold = True

    def __init__(
        self, incumbent: BestSample, run: Run, backend: WeightedBackend, priority: float, rivals: float
    ) -> None:
        """`rivals` is the sum of the other priorities."""
        super().__init__(incumbent, run, backend, priority)
        self.rivals = rivals
        self._judged = False  # Whether it has had an attempt that heeds the weights.
        self._melt = float(MELT_SWEEPS)
        slowness = max(1, len(self.formula.literals) / CACHED_LITERALS) ** 0.3
        self._budget = (run.options.timeout or 0) * WORK_A_SECOND / slowness

    @property
    def share(self) -> float:
        """It falls quickly as others get ahead."""
        best, base = self.incumbent.cost, self.formula.base
        if self.violated is None or (self.reached is not None and not self._judged):
            return self.priority
        if best is None or self.reached is None:
            return LEAST_SHARE
        return max(LEAST_SHARE, self.priority * ((best - base + 1) / (self.reached - base + 1)) ** LAG_POWER)

    def steps(self) -> Steps:
        length, weighted = float(self.run.schedule.iterations), self.formula.weighted
        while True:
            yield from self.attempt(sweeps := round(length))
            sample, soft = self.engine.sample(), self.y < math.inf
            last = self._left() < sweeps
            while True:
                if soft and not weighted and self.formula.allows(sample):
                    sample = yield from self._polished(
                        sample, math.ceil(POLISH_SHARE * sweeps / CLIMB_SWEEPS - 0.25)
                    )
                finished = yield from self._finished(sample, sweeps * self.engine.cost)
                if not (soft and last and self._left(SPARE_TIME) > 0):
                    break
                own = self.incumbent.sample if self.reached == self.incumbent.cost else None
                sample = finished if own is None else own
            if self.formula.allows(finished):
                cost = self.formula.cost(finished)
                self.reached = cost if self.reached is None else min(self.reached, cost)
            self._judged |= soft
            self.learn(finished, violated := max(1, len(self.formula.false_soft(finished))))
            length = self._lengthened(length, violated)

    def _left(self, budgets: float = 1) -> float:
        """The sweeps that its part of the budget still holds."""
        part = budgets * self._budget * self.share / (self.share + self.rivals)
        return float(part - self.spent) / self.engine.cost

    def _lengthened(self, sweeps: float, violated: int) -> float:
        schedule, left = self.run.schedule, self._left()
        longer = steady_length(schedule, sweeps, violated)
        if (growth := longer / sweeps) > 2 and left > sweeps:
            # The nearest T from which attempts that keep growing, with their polish, use up what is left.
            span = (growth - 1) * left / (1 + POLISH_SHARE)
            if (attempts := max(1, round(math.log(1 + span / longer, growth)))) <= FITTED_ATTEMPTS:
                longer = max(sweeps, span / (growth**attempts - 1))
        if schedule.attempts is None:
            return longer
        return min(longer, schedule.lengthened(schedule.iterations, min(schedule.attempts - 1, 30)))

    def _polished(self, sample: Int32s, times: int) -> Generator[Report | None, None, Int32s]:
        """Melt the sample a little and freeze it again, at a higher y. Keep each part that is no worse.

        A low y finds a better valley, and a high one a better point in it. With unequal weights that
        does not hold, and a longer quench serves better.
        """
        for _ in range(times):
            self.run.work += 3 * START_WORK * len(self.formula.literals)
            self.engine.imprint(sample)
            yield from self.offering(self.method.name, self._remelt, self.engine.sample)
            frozen, close = self.engine.sample(), False
            if self.formula.allows(frozen):
                close = self.formula.cost(frozen) <= self.formula.cost(sample) * (1 + TOLERANCE)
                sample = crossed(self.formula, sample, frozen)
                yield self.offer(self.method.name, sample)
            self._melt = min(MOST_MELT_SWEEPS, max(1, self._melt * (LONGER if close else SHORTER)))
        return sample

    def _remelt(self) -> None:
        assert self.method.course is not None
        self.engine.soften(POLISH_FACTOR * self.y)
        molten = self._sweep(np.zeros(math.ceil(self._melt)))
        rise = max(0, self.method.course.polarization - molten) / CLIMB_SWEEPS
        self._sweep(gammas := np.zeros(CLIMB_SWEEPS), np.array(Pace(0, 0, molten, rise, 1, INTEGRAL_GAIN, 0)))
        self._sweep(np.interp(np.arange(FINISH_SWEEPS), (0, FINISH_SWEEPS * 2 / 3), (gammas[-1], 1)))

    def _sweep(self, gammas: Floats, pace: Floats | None = None) -> float:
        """Return the last polarization."""
        polarization, done = np.zeros(len(gammas)), 0
        while done < len(gammas) and not self.engine.solved:
            stretch = gammas[done : done + self.run.slice(self.engine)]
            self.run.count(self.engine, ran := self.engine.anneal(stretch, polarization[done:], None, pace))
            done += ran
            self.run.report(self.method.name, gamma=float(gammas[done - 1]))
        return float(polarization[-1])

    def _finished(self, sample: Int32s, work: float) -> Generator[Report | None, None, Int32s]:
        self.run.work += 2 * START_WORK * len(self.formula.literals)
        stage, seed = f"{self.method.name}+", self.run.next_seed
        if self.formula.hard_count:
            walk = self._weighting
            walk.start(sample, seed())
            search = partial(self.walk, WEIGHTING, walk, SAMPLED.finisher_share * work)
            yield from self.offering(stage + WEIGHTING, search, walk.best)
            sample = walk.best()
        elif self.y == math.inf:
            self._focused.start(sample, seed())
            mend = partial(self.run.walk, self._focused, SAMPLED.finisher_share * work)
            yield from self.offering(stage + self._focused.name, mend, self._focused.best)
            sample = self._focused.best()
        else:
            stake, cold = self.formula.stake(sample), self._metropolis
            work *= WEIGHTED_QUENCH_SHARE if self.formula.weighted else QUENCH_SHARE
            for cold.focused, first, last in QUENCHES:
                cold.start(sample, seed())
                course = stake * np.linspace(first, last, TEMPERATURES)
                quench = partial(self.cool, ANNEALING, cold, course, work / TEMPERATURES)
                yield from self.offering(stage + ANNEALING, quench, cold.best)
                sample = cold.best()
        return sample

    @cached_property
    def _focused(self) -> LocalSearch:
        return self.backend.finisher()

    @cached_property
    def _metropolis(self) -> Metropolis:
        return self.backend.soft_walk(Metropolis)

    @cached_property
    def _weighting(self) -> Weighting:
        follow(walk := self.backend.soft_walk(Weighting), PARTIAL_RULES[0])
        return walk
