"""Complete search on bounds, with restarts, and the bounds that propagation proves.

The restarts take turns among strategies of depth-first search. One puts the task with the earliest start
there, or else postpones it. Others branch on the order of two tasks or on a value, by dom/wdeg, guided by the
best solution, and halve wide domains. It also proves the lowest cost that propagation cannot refute, by
bisection.
"""

from __future__ import annotations

import random
from itertools import count

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.csp.intervals.guesses import guesses
from pmp_cli.csp.intervals.problem import IntervalSearching
from pmp_cli.csp.intervals.search import BY_CONFLICTS, ORDERS_FIRST, Ending, Strategy
from pmp_cli.decision.local_search import EXHAUSTED, PROPAGATED
from pmp_cli.model.intervals import Role
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on generated job shops, project schedules and tours."""

    opening_weight: float = 4  # Until there is a solution, which it often finds at the first try.
    first_conflicts: int = 40
    growth: float = 1.06  # Of the conflicts of each restart. Faster would prove sooner, and adapt less.
    bold_restarts: float = 0.3  # The share that aim well below the best cost, for large gains or for bounds.
    early_restarts: float = 0.1  # The chance of one after a solution, since gains of 1 could go on for ever.
    # Restarts take turns among these. Earliest start first comes first, since it seldom fails on a schedule.
    strategies: tuple[Strategy, ...] = (
        Strategy(probes=True),
        Strategy(ORDERS_FIRST, guided=True, noise=0.1, aims=True, thorough=True),
        Strategy(BY_CONFLICTS, guided=True, noise=0.1),
        Strategy(noise=0.5, shuffles=0.2, thorough=True),
        Strategy(guided=True, noise=0.5, dominance=True),
        Strategy(ORDERS_FIRST, guided=True, noise=0.1, thorough=True),
    )


TUNING = Tuning()


class IntervalBranching(IntervalSearching):
    name, proves = "interval-backtracking", True
    guide: Int64s | None = None  # The best solution, with the auxiliary variables.

    @property
    def weight(self) -> float:
        return self.prior if self.best.values is not None else max(self.prior, TUNING.opening_weight)

    def searches(self) -> Steps:
        yield from self.open()
        view, bounds = self.search.layout.objective, self.search.kernel.bounds()
        yield self.bounded(int(bounds[view]), PROPAGATED)
        self.chance = random.Random(self.run.next_seed())
        if not self.run.copy and self.best.values is None:
            yield from self._guess(bounds)
        yield from self._restart(self.run.copy)
        if self.problem.objective and not self.run.copy:
            yield from self._bisect(int(bounds[view]), min(self.total, -int(bounds[view ^ 1])))
        for number in count(self.run.copy + 1):
            yield from self._restart(number)

    def _guess(self, bounds: Int64s) -> Steps:
        """What follows from other variables is left to propagation."""
        search = self.search
        held = search.layout.roles != Role.DERIVED
        held[self.problem.model.originals + 1 :] = False
        for guess in guesses(search.layout, bounds, held):
            search.start(Strategy(BY_CONFLICTS), 0, self.total - 1, guess, held)
            if (yield from self.outcome()) == Ending.FOUND:
                yield self.found(search.solution())
        search.start(Strategy(), -1, guide=np.full(len(held), np.iinfo(np.int64).max))  # It guides no more.

    def _restart(self, number: int) -> Steps:
        search, chance, ceiling = self.search, self.chance, self.total - 1
        strategy = TUNING.strategies[number % len(TUNING.strategies)]
        if self.best.cost is None:
            strategy = strategy._replace(saves=strategy.guided, shuffles=chance.random() ** 3 * (number > 0))
        else:
            if self.guide is None or self.total < search.total(self.guide):
                self.guide = yield from self.adopted()
            if chance.random() < TUNING.bold_restarts:
                ceiling -= int((ceiling - self.floor) * chance.random() ** 2)
        search.start(
            strategy, TUNING.first_conflicts * TUNING.growth ** min(number, 1000), ceiling, self.guide
        )
        while (outcome := (yield from self.outcome())) == Ending.FOUND:
            self.guide = search.solution()
            yield self.found(self.guide)
            if not strategy.guided or chance.random() < TUNING.early_restarts:
                return
            search.kernel.tighten(ceiling := min(search.total(self.guide), self.total) - 1)
        proved = outcome == Ending.EXHAUSTED and not strategy.dominance
        yield self.bounded(ceiling + 1, EXHAUSTED) if proved else None

    def _bisect(self, low: int, high: int) -> Steps:
        """Find the lowest ceiling that propagation does not refute."""
        while low < high:
            self.search.start(Strategy(thorough=True), -1, middle := (low + high) // 2)
            if (yield from self.outcome()) == Ending.EXHAUSTED:
                yield self.bounded(low := middle + 1, PROPAGATED)
            else:
                high = middle
                yield None
