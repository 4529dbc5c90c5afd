"""Perturbed message passing on weighted clauses.

Suppose that a variable leaves its literal in a clause false, and let p be the chance that all the other
literals are false too. A hard clause then tells the variable that this value has the weight 1 − p. A soft
clause of weight w tells it

    1 − (1 − exp(−y·w)) · p

so it discourages the value but never forbids it. The penalty y is an inverse temperature. For belief
propagation this is the usual equation at that temperature, and for survey propagation it approximates SP(y).
A sweep costs no more than without weights.

- y starts infinite, as if the formula were satisfiable. With equal weights it stays so while each attempt
  leaves far fewer clauses false than the one before, and returns there for every other attempt after a near
  miss.
- Otherwise y follows the last attempt. The fewer and lighter the clauses that it left false, the higher y is.
  It falls while hard clauses stay false, so that those count for more.
- y rises at the end of an attempt, so that no clause is left false by chance.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from functools import cached_property
from typing import cast

from pmp_cli.arrays import Int32s
from pmp_cli.maxsat.backend import SoftEngine
from pmp_cli.maxsat.local_search import START_WORK, Walking
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.passing.devices import first_engine
from pmp_cli.passing.perturbed import ATTEMPT_WORK, Perturbed, messages_for
from pmp_cli.portfolio.engines import ClauseAnnealer
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """A high y freezes too soon, and a low one leaves noise. Chosen on random MAX-2-SAT and MAX-3-SAT."""

    penalty: float = 8  # y for equal weights.
    squared_penalty: float = 5  # Draws from squared beliefs are colder, and need less.
    scarce: float = 1e-3  # y also grows as the share of false clauses falls below this,
    scarcity_power: float = 0.15  # by this power.
    weight_power: float = 2 / 3  # y grows more slowly than `false_weight` falls.
    stall: float = 0.6  # An attempt has stalled if it leaves this part of what the one before left false.
    near_miss: int = 16  # With no more false clauses than this,
    near_miss_share: float = 1e-4  # or this share, all may yet be satisfied.


TUNING = Tuning()


class Passing(Walking):
    """Attempts that follow the schedule, of which only the last samples count.

    The first takes every clause as hard. With equal weights, so do the next for as long as each leaves far
    fewer false than the one before. After that, y follows the weight of the clauses that stay false.
    """

    squared = False
    leads = True  # Whether it is the favorite on this formula.

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.survey = problem.context.method.messages != "bp"
        self.name = "psp" if self.survey else "pbp"
        self.prior, self.setup, self.y = 1, 0, math.inf
        self.violated: int | None = None  # By the last attempt.
        self._hopeful = not self.formula.weighted  # Until an attempt stalls.
        self._caution = 1.0  # A factor on y, which falls while hard clauses stay false.

    @cached_property
    def method(self) -> Perturbed[SoftEngine]:
        survey = self.survey
        engine = first_engine(
            self.backend, messages_for(self.run, survey, self.squared), self.run, self.leads
        )
        return Perturbed(SoftEngine(cast("ClauseAnnealer", engine), self.formula), self.run, survey)

    @property
    def engine(self) -> SoftEngine:
        return self.method.engine

    def steps(self) -> Steps:
        for attempt in self.run.each_attempt():
            sample = yield from self.attempt(attempt.sweeps)
            self.learn(sample, self.method.violated())

    def attempt(self, sweeps: int) -> Generator[Report | None, None, Int32s]:
        self.run.work += ATTEMPT_WORK + START_WORK * len(self.formula.literals)
        self.engine.plan(self.y, sweeps)
        return (yield from self.offering(self.name, self.method.attempt(sweeps), self.engine.sample))

    def learn(self, sample: Int32s, violated: int) -> None:
        """Choose the next y, given what an attempt ended with."""
        feasible = self.formula.allows(sample)
        self.run.note(0 if feasible else violated)
        self._hopeful &= self.violated is None or violated <= TUNING.stall * self.violated
        self.violated = violated
        if self.y < math.inf:
            self._caution = min(1, self._caution * 1.5) if feasible else max(self._caution / 2, 1e-3)
        near = violated <= max(TUNING.near_miss, TUNING.near_miss_share * self.formula.constraints)
        if self._hopeful or (near and feasible and self.y < math.inf):
            self.y = math.inf
        else:
            scarcity = max(1, TUNING.scarce * self.formula.constraints / max(1, violated))
            penalty = TUNING.squared_penalty if self.squared else TUNING.penalty
            penalty *= scarcity**TUNING.scarcity_power
            self.y = self._caution * penalty / self.formula.false_weight(sample) ** TUNING.weight_power
