"""Restart schedules: how T and ρ change from one attempt to the next."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pmp_cli.catalog import METHODS
from pmp_cli.options import Options

MOST_SWEEPS = 10**12


class Attempt(NamedTuple):
    number: int  # Counted from 1.
    sweeps: int  # T. For decimation, the cap in the first round.
    rho: float


class Schedule(NamedTuple):
    iterations: int
    growth: float = 2
    attempts: int | None = 11  # None: no limit.
    rho: float = 1
    rho_factor: float = 0.5
    anneal: str = "linear"
    persists: bool = False  # Whether `auto` may draw out the last attempt for complete search.

    def each_attempt(self) -> Iterator[Attempt]:
        sweeps, rho = float(self.iterations), self.rho
        for number in count(1) if self.attempts is None else range(1, self.attempts + 1):
            yield Attempt(number, round(sweeps), rho)
            sweeps, rho = self.lengthened(sweeps), rho * self.rho_factor

    def lengthened(self, sweeps: float, steps: float = 1) -> float:
        """T after this many steps of growth. The factor is capped too, or its power could overflow."""
        return min(sweeps * math.pow(min(self.growth, MOST_SWEEPS), steps), MOST_SWEEPS)

    def finite(self, options: Options) -> Schedule:
        """Not drawn out for complete search, and with the default attempts if nothing else would end it."""
        endless = self.attempts is None and options.timeout is None
        return self._replace(attempts=Schedule(0).attempts if endless else self.attempts, persists=False)


_PAPER_RANDOM = Schedule(1000, growth=4, attempts=4, rho=0.01, rho_factor=1)
# For each preset: the schedule of the perturbed methods, and that of decimation.
PRESETS = {
    None: (Schedule(10, anneal="focused"), Schedule(1000)),
    "paper-benchmark": (Schedule(10), Schedule(10_240, growth=1)),
    "paper-random": (_PAPER_RANDOM, _PAPER_RANDOM),
}


def schedule_for(options: Options) -> Schedule:
    """The preset's schedule, overridden by the options that were given."""
    method = METHODS[options.method]
    schedule = PRESETS[options.preset][method.decimates]
    if options.preset is None:
        attempts = schedule.attempts if options.timeout is None else None
        schedule = schedule._replace(rho=method.rho, attempts=attempts, persists=options.attempts is None)
    given = {name: getattr(options, name) for name in ("iterations", "growth", "attempts", "rho", "anneal")}
    schedule = schedule._replace(**{name: value for name, value in given.items() if value is not None})
    return schedule._replace(attempts=schedule.attempts or None)
