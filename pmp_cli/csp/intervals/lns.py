"""Large-neighborhood search on bounds.

It frees scattered or adjacent variables, a window of time, or whole resources. The other tasks keep their
order rather than their times, so they all move up when a gap closes. It learns which kinds pay, and how much
to free.
"""

from __future__ import annotations

import random

from pmp_cli.csp.intervals.neighborhoods import NeighborhoodChoice
from pmp_cli.csp.intervals.problem import Flattened, IntervalSearching
from pmp_cli.csp.intervals.search import BY_CONFLICTS, ORDERS_FIRST, Ending, Strategy
from pmp_cli.portfolio.neighborhoods import pick
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on generated job shops, project schedules and tours."""

    weight: float = 2  # Beside 1 for complete search.
    conflicts: int = 50  # For a neighborhood. More suit larger ones, of which it then tries fewer.
    level_moves: float = 0.5  # The share of neighborhoods in which an equal cost will do.
    patience: int = 300  # After this many without a gain, it accepts a worse solution,
    jump: float = 0.04  # by up to this part of the cost.
    strategies: tuple[Strategy, ...] = (
        Strategy(noise=1, probes=True, dominance=True),
        Strategy(noise=1, shuffles=0.5, dominance=True),
        Strategy(ORDERS_FIRST, noise=0.3, shuffles=0.5, dominance=True),
        Strategy(ORDERS_FIRST, noise=0.3, guided=True, aims=True),
        Strategy(BY_CONFLICTS, noise=0.3, guided=True),
    )


TUNING = Tuning()
CHOICE_WORK = 150_000  # What NumPy takes to choose a neighborhood, beside this for each variable:
CHOICE_WORK_A_VARIABLE = 40


class IntervalLns(IntervalSearching):
    name, waits = "interval-lns", True

    def __init__(self, problem: Flattened) -> None:
        super().__init__(problem)
        self.prior *= TUNING.weight if problem.objective else 0

    def searches(self) -> Steps:
        yield from self.open()
        search, run, chance = self.search, self.run, random.Random(self.run.next_seed())
        neighborhoods = NeighborhoodChoice(search.layout, run.next_seed())
        best = current = yield from self.adopted()
        idle = 0
        while True:
            if self.total < search.total(best):
                best = current = yield from self.adopted()
            kind, began, strategy = (
                pick(neighborhoods.kinds, neighborhoods.random),
                run.work,
                chance.choice(TUNING.strategies),
            )
            total, record = search.total(current), search.total(best)
            ceiling = total - (strategy.guided or chance.random() >= TUNING.level_moves)
            if idle >= TUNING.patience and not strategy.guided:
                ceiling = record + 1 + int(abs(record) * TUNING.jump * chance.random())
                current, idle = current if total <= ceiling else best, 0
            run.work += CHOICE_WORK + CHOICE_WORK_A_VARIABLE * len(current)
            search.start(strategy, TUNING.conflicts, ceiling, current, *neighborhoods.around(kind, current))
            outcome = yield from self.outcome()
            if outcome == Ending.FOUND:
                current = search.solution()
            gained = search.total(current) < total
            idle = 0 if gained else idle + 1
            kind.learn(outcome != Ending.GAVE_UP, gained, run.work - began)
            if search.total(current) <= record:
                best = current
            yield self.found(best) if search.total(best) < self.total else None
