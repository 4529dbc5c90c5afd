"""Complete search on bounds, with restarts, and the bounds that propagation proves."""

from __future__ import annotations

import random
from itertools import count

from pmp_cli.arrays import Int64s
from pmp_cli.engines.intervals.search import BY_CONFLICTS, ORDERS_FIRST, Outcome, Strategy
from pmp_cli.methods.decision.local_search import EXHAUSTED
from pmp_cli.methods.intervals.problem import Searching
from pmp_cli.methods.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning

PROPAGATED = "propagation rules out a better cost"


@tuning
class Tuning:
    """Chosen on generated job shops, project schedules and tours."""

    opening_weight: float = 4  # Until there is a solution, which it often finds at the first try.
    first_conflicts: int = 40
    growth: float = 1.06  # Of the conflicts of each restart. Faster would prove sooner, and adapt less.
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


class Branching(Searching):
    name, proves = "interval-backtracking", True

    @property
    def weight(self) -> float:
        return self.prior if self.best.values is not None else max(self.prior, TUNING.opening_weight)

    def searches(self) -> Steps:
        yield from self.open()
        search, chance = self.search, random.Random(self.run.next_seed())
        guide: Int64s | None = None
        if self.problem.objective:
            yield from self._probe()
        for number in count(self.run.copy):
            if self.best.cost is not None and (guide is None or self.total < search.total(guide)):
                guide = yield from self.adopted()
            strategy = TUNING.strategies[number % len(TUNING.strategies)]
            conflicts = TUNING.first_conflicts * TUNING.growth ** min(number, 1000)
            ceiling = self.total - 1
            if guide is None:
                strategy = strategy._replace(saves=strategy.guided, shuffles=chance.random() ** 3 * (number > 0))
            elif chance.random() < 0.3:  # Aiming lower finds large gains, and proves bounds.
                ceiling -= int((ceiling - self.floor) * chance.random() ** 2)
            search.start(strategy, conflicts, ceiling, guide)
            while (outcome := (yield from self.outcome())) == Outcome.FOUND:
                total = search.total(guide := search.solution())
                yield self.found(guide)
                ceiling = min(total, self.total) - 1
                if not strategy.guided or chance.random() < 0.1:  # Steps of one unit could go on for ever.
                    outcome = Outcome.GAVE_UP
                    break
                search.kernel.tighten(ceiling)
            proved = outcome == Outcome.EXHAUSTED and not strategy.dominance
            yield self.bounded(ceiling + 1, EXHAUSTED) if proved else None

    def _probe(self) -> Steps:
        """Find by bisection the lowest ceiling that propagation does not refute."""
        view, bounds = self.search.layout.objective, self.search.kernel.bounds()
        low, high = int(bounds[view]), -int(bounds[view ^ 1])
        yield self.bounded(low, PROPAGATED)
        while low < high:
            self.search.start(Strategy(thorough=True), -1, middle := (low + high) // 2)
            if (yield from self.outcome()) == Outcome.EXHAUSTED:
                yield self.bounded(low := middle + 1, PROPAGATED)
            else:
                high = middle
