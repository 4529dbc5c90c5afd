"""The default method: message passing and local search take turns, and time goes to whichever gets closest.

Each attempt of the schedule is a round with a budget of work, which grows with T. A contender's share of it
depends on the fewest violated constraints that it has reached, against the fewest that any has. Message
passing assumes few short loops, so the smaller the problem, the more local search is guaranteed.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from pmp_cli import limits
from pmp_cli.engines.interface import Backend, LocalSearch, Messages
from pmp_cli.methods.perturbed import Perturbed
from pmp_cli.methods.run import Found, Run
from pmp_cli.model.problems import Coloring, Formula, Problem

# A small problem's budget is that of sweeps this many times as dear, up to this cost.
SMALL_BONUS, SMALL_SWEEP_WORK = 20, 50_000
ATTEMPT_WORK = 300_000  # What starting an attempt costs.
SURVEY_PREMIUM = 6  # SP leads where its sweep costs at most this many of BP's.
SET_UP_SWEEPS = 20  # What starting a further contender is taken to cost.
UNTRIED_SHARE = 1 / 8
LEAST_SHARE = 1 / 64
SMALL_VARIABLES = 1000  # Up to this size local search gets a full share whatever it has reached.
STALL = 0.75  # An attempt has stalled if it leaves this fraction of the fewest violated constraints so far.
# T grows by one step of the schedule for this many violated constraints. After a near miss, another short
# attempt is as likely to succeed as a long one.
VIOLATED_A_STEP, MOST_STEPS = 8, 2
FINISHER_SHARE = 0.1  # Of the work of the attempt that it follows.


class Contender(ABC):
    def __init__(self, credit: float, priority: float = 1, least: float = 0) -> None:
        self.credit = credit  # Work that it may still do; negative after it has overdrawn.
        self.priority = priority
        self.least = max(least, LEAST_SHARE)
        self.fewest: int | None = None

    def share(self, fewest: int | None) -> float:
        if self.fewest is None or fewest is None:
            return max(self.least, self.priority * (1 if self.credit >= 0 else UNTRIED_SHARE))
        return max(self.least, self.priority * ((fewest + 1) / (self.fewest + 1)) ** 2)

    def note(self, violated: int) -> None:
        self.fewest = violated if self.fewest is None else min(self.fewest, violated)

    @abstractmethod
    def spend(self) -> Found | None:
        """Use up the credit."""


class MessagePassing(Contender):
    """Perturbed attempts of growing length, each followed by a local search with little noise."""

    def __init__(
        self, backend: Backend, run: Run, survey: bool, finisher: LocalSearch, credit: float, priority: float
    ) -> None:
        super().__init__(credit, priority)
        self.backend, self.run, self.survey, self.finisher = backend, run, survey, finisher
        self.method: Perturbed | None = None
        self.sweeps = float(run.schedule.iterations)
        self.stalled = False

    def spend(self) -> Found | None:
        self.method = method = self.method or Perturbed(self.backend, self.run, self.survey, bold=True)
        while self.credit > 0:
            sweeps = round(self.sweeps)
            if method.attempt(sweeps):
                return Found(method.engine.sample(), method.name)
            work = sweeps * method.engine.cost
            self.credit -= work + ATTEMPT_WORK
            self.finisher.start(method.engine.sample(), self.run.next_seed())
            violated = self.run.walk(self.finisher, FINISHER_SHARE * work)
            if violated == 0:
                return Found(self.finisher.best(), f"{method.name}+{self.finisher.name}")
            self.stalled |= self.fewest is not None and violated > STALL * self.fewest
            self.note(violated)
            steps = min(MOST_STEPS, violated / VIOLATED_A_STEP)
            self.sweeps = self.run.schedule.lengthened(self.sweeps, steps)
        return None


class Searcher(Contender):
    """A local search that goes on from where it was."""

    def __init__(self, search: LocalSearch, run: Run, credit: float, least: float) -> None:
        super().__init__(credit, least=least)
        self.search, self.run = search, run

    def spend(self) -> Found | None:
        if self.fewest is None:
            self.search.start(None, self.run.next_seed())
        self.note(self.run.walk(self.search, self.credit))
        self.credit = 0
        self.run.report(self.search.name, violated=lambda: self.fewest or 0, finished=True)
        return Found(self.search.best(), self.search.name) if self.fewest == 0 else None


def auto(problem: Problem, backend: Backend, run: Run) -> Found | None:
    bp_cost, sp_cost = (backend.cost(Messages(survey, run.options.parisi)) for survey in (False, True))
    survey = sp_cost <= min(SURVEY_PREMIUM * bp_cost, limits.SURVEY_COST.value)
    cost = sp_cost if survey else bp_cost
    finisher, debt = backend.finisher(), -SET_UP_SWEEPS * cost
    lead = MessagePassing(backend, run, survey, finisher, 0, 1)
    least = min(1, SMALL_VARIABLES / max(1, len(problem.choices))) ** 2
    if not isinstance(problem, Formula | Coloring):
        least = 1  # Such models are structured, and backtracking's count of violations shows no progress.
    rivals: list[Contender] = [Searcher(search, run, debt, least) for search in backend.searchers()]
    if survey:
        rivals.append(MessagePassing(backend, run, False, finisher, debt, 1 / 8))
    # On large problems the rivals rarely win and add half to the memory, so they wait until the lead stalls.
    contenders = [lead] if least < 1 else [lead, *rivals]

    for attempt in run.schedule.each_attempt():
        run.begin_attempt()
        budget = attempt.sweeps * max(cost, min(SMALL_BONUS * cost, SMALL_SWEEP_WORK))
        for contender in contenders:
            fewest = min((other.fewest for other in contenders if other.fewest is not None), default=None)
            contender.credit += budget * contender.share(fewest)
            if contender.credit > 0 and (found := contender.spend()):
                return found
        if lead.stalled:
            contenders = [lead, *rivals]
    return None
