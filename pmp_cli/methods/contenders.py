"""The searches that take turns in `auto`."""

from __future__ import annotations

from abc import ABC, abstractmethod

from pmp_cli.engines.interface import Annealer, Backend, LocalSearch, Messages, Stream
from pmp_cli.methods.annealing import REINFORCED, SAMPLED, STREAMED
from pmp_cli.methods.lengths import Outcome, next_length
from pmp_cli.methods.perturbed import Perturbed, messages_for
from pmp_cli.methods.run import Run
from pmp_cli.methods.search import Report

ATTEMPT_WORK = 300_000  # What starting an attempt costs.
UNTRIED_SHARE = 1 / 8
LEAST_SHARE = 1 / 64
STALL = 0.75  # An attempt has stalled if it leaves this fraction of the fewest violated constraints so far.
ASTRAY = 16  # A stall with more violated than this is no near miss, so the stream gives way to the engine.
# The finisher's work doubles, this often at most, while its later half left at most this part violated.
FINISHER_DOUBLINGS, GAINING = 6, 0.65
EXHAUSTED = "the search has ruled out every assignment"


class Contender(ABC):
    """A `Search` that may overdraw its work, and then waits until it has paid that back."""

    def __init__(self, credit: float, priority: float = 1, least: float = 0) -> None:
        self.credit = credit  # Work that it may still do.
        self.priority = priority
        self.least = max(least, LEAST_SHARE)
        self.fewest: int | None = None

    def share(self, fewest: int | None) -> float:
        """Its part of a round's budget, given the fewest violated constraints that any has reached."""
        if self.fewest is None or fewest is None:
            return max(self.least, self.priority * (1 if self.credit >= 0 else UNTRIED_SHARE))
        return max(self.least, self.priority * ((fewest + 1) / (self.fewest + 1)) ** 2)

    def note(self, violated: int) -> None:
        self.fewest = violated if self.fewest is None else min(self.fewest, violated)

    def advance(self, work: float) -> Report | None:
        self.credit += work
        return self.spend() if self.credit > 0 else None

    @abstractmethod
    def spend(self) -> Report | None:
        """Use up the credit."""


class MessagePassing(Contender):
    """Perturbed attempts of growing length, each followed by a local search with little noise."""

    def __init__(
        self,
        backend: Backend,
        run: Run,
        survey: bool,
        finisher: LocalSearch,
        credit: float,
        priority: float,
        reinforced: bool = False,
    ) -> None:
        super().__init__(credit, priority)
        self.deposit = 0.0  # The credit that it must have for each sweep before an attempt.
        self.backend, self.run, self.survey, self.finisher = backend, run, survey, finisher
        self.reinforced = reinforced and run.schedule.anneal != "linear"
        self.may_stream = self.reinforced and survey
        self.stream: Stream | None = None
        self.method: Perturbed[Annealer] | None = None
        self.last: Outcome | None = None
        self.sweeps = float(run.schedule.iterations)
        self.stalled = False

    def sideline(self) -> None:
        """Where it is no favorite, it saves up for each attempt instead of overdrawing."""
        self.deposit = self.backend.cost(Messages(self.survey, self.run.options.parisi))

    def spend(self) -> Report | None:
        while self.credit > self.deposit * (sweeps := round(self.sweeps)):
            self.method = self.method or self._begin()
            if report := self._attempt(self.method, sweeps):
                return report
        return None

    def _begin(self) -> Perturbed[Annealer]:
        backend, run = self.backend, self.run
        self.stream = backend.stream(run.threads) if self.may_stream else None
        if self.stream:
            return Perturbed(self.stream, run, self.survey, STREAMED)
        engine = backend.engine(messages_for(run, self.survey, bold=True, reinforced=self.reinforced))
        return Perturbed(engine, run, self.survey, REINFORCED if self.reinforced else SAMPLED)

    def _attempt(self, method: Perturbed[Annealer], sweeps: int) -> Report | None:
        if method.attempt(sweeps):
            return Report(method.name, method.engine.sample())
        work = sweeps * method.engine.cost
        self.credit -= work + ATTEMPT_WORK
        self.finisher.start(method.engine.sample(), self.run.next_seed())
        violated = self._finish(work * method.manner.finisher_share)
        if violated == 0:
            return Report(f"{method.name}+{self.finisher.name}", self.finisher.best())
        stalled = self.fewest is not None and violated > STALL * self.fewest
        repeated = self.reinforced and self.fewest is not None and violated >= self.fewest
        repeats = self.last.repeats + 1 if repeated and self.last else 0
        self.note(violated)
        if self.stream and stalled and violated > ASTRAY:
            self.may_stream = False
            self.stream = self.method = self.last = None  # The engine tries the same T.
            return None
        self.stalled |= stalled
        earlier, self.last = self.last, Outcome(self.sweeps, violated, repeats)
        mendable = self.stream.mendable if self.stream else 0
        self.sweeps = next_length(self.run.schedule, earlier, self.last, mendable, self.backend.mends_tail)
        return None

    def _finish(self, work: float) -> int:
        """Return the fewest violated constraints that the finisher reaches."""
        violated = self.run.walk(self.finisher, work / 2)
        for doublings in range(FINISHER_DOUBLINGS + 1):
            if violated == 0:
                break
            before, violated = violated, self.run.walk(self.finisher, work / 2 * 2**doublings)
            if violated > GAINING * before:
                break
        return violated


class Searcher(Contender):
    """A local search that goes on from where it was."""

    def __init__(self, search: LocalSearch, run: Run, credit: float, least: float) -> None:
        super().__init__(credit, least=least)
        self.search, self.run = search, run

    def share(self, fewest: int | None) -> float:
        priority = self.search.priority  # Above 1, it counts on small problems only.
        return max(min(1, priority) * super().share(fewest), priority * self.least**2)

    def spend(self) -> Report | None:
        if self.fewest is None:
            self.search.start(None, self.run.next_seed())
        self.note(self.run.walk(self.search, self.credit))
        self.credit = 0
        self.run.report(self.search.name, violated=lambda: self.fewest or 0, finished=True)
        if self.search.exhausted:
            return Report(self.search.name, refuted=True, proof=EXHAUSTED)
        return Report(self.search.name, self.search.best()) if self.fewest == 0 else None
