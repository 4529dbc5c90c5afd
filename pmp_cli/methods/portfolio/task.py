"""A running copy of a subsolver, and its turns: in the caller's thread, or in one of their own."""

from __future__ import annotations

import contextvars
import copy
import threading
import time

from pmp_cli.errors import LibraryLost
from pmp_cli.methods.portfolio.incumbent import Incumbent
from pmp_cli.methods.portfolio.subsolver import Subsolver
from pmp_cli.methods.run import Run
from pmp_cli.stopping import checkpoint, stop_when


class Task:
    """During a turn in another thread, the portfolio reads only `debt`, `rate`, `weight` and `trend`."""

    def __init__(self, prototype: Subsolver, run: Run, best: Incumbent) -> None:
        self.subsolver, self.run = copy.copy(prototype), run
        self.subsolver.run, self.subsolver.best = run, best
        self.steps = self.subsolver.steps()
        self.debt = 0.0  # The work that it must wait for: before its next turn, or until this one is due.
        self.rate = 0.0  # The part of a core at which it pays that off.
        self.saving = 0.0  # The part of the debt that pays for the set-up in its next turn.
        self.weight, self.trend = 0.0, prototype.trend  # As they were when it last stood still.
        self.ended = False
        self.loss: LibraryLost | None = None
        self.failure: BaseException | None = None
        self.thread: threading.Thread | None = None
        # Of the present turn.
        self.booked = self.began_at = self.seconds = 0.0
        self.solutions = self.bounds = 0

    def owe(self, work: float) -> None:
        """Take on this debt, and that of any set-up that the subsolver asks for."""
        self.saving, self.subsolver.setup = self.subsolver.setup, 0
        self.debt = max(0, work) + self.saving

    def advance(self) -> None:
        """Go on until the run's `turn_end`, or until the incumbent is settled."""
        best, began = self.subsolver.best, time.perf_counter()
        try:
            for report in self.steps:
                if report is not None:
                    values, bound = best.values, best.bound
                    best.accept(report)
                    self.solutions += best.values is not values
                    self.bounds += best.bound != bound or best.refutation is not None
                if best.settled or self.run.work >= self.run.turn_end or self.subsolver.setup:
                    return
                checkpoint()
            self.ended = True
        except LibraryLost as loss:
            self.ended, self.loss = True, loss
        finally:
            self.seconds += time.perf_counter() - began

    def start_thread(self, cores: threading.Semaphore, over: threading.Event, done: threading.Event) -> None:
        """Take the turn on a snapshot once a core is free, unless the search is `over`. Then set `done`."""

        def work() -> None:
            try:
                with cores, stop_when(cancel=over):
                    checkpoint()
                    self.advance()
            except BaseException as failure:
                self.failure = failure
            self.returned = True
            done.set()

        self.returned, self.subsolver.best = False, self.subsolver.best.snapshot()
        self.thread = threading.Thread(target=contextvars.copy_context().run, args=(work,), daemon=True)
        self.thread.start()
