"""A running copy of a subsolver, and its turns: in the caller's thread, or in one of their own."""

from __future__ import annotations

import contextvars
import copy
import threading
import time

from pmp_cli.errors import GpuLost, LibraryLost
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import checkpoint, stop_when


class Task:
    """During a turn in a thread, the portfolio reads only `debt`, `rate`, `weight`, `trend` and `on_gpu`."""

    def __init__(self, number: int, prototype: Subsolver, run: Run, best: Incumbent) -> None:
        self.number, self.prototype, self.run = number, prototype, run
        self._copy_prototype(best)
        self.rate = 0.0  # The part of a core at which it pays off its debt.
        self.started = self.ended = False
        self.loss: LibraryLost | None = None
        self.gpu_loss: GpuLost | None = None
        self.failure: BaseException | None = None
        self.thread: threading.Thread | None = None
        self._owe(0)
        self.weight, self.trend = 0.0, prototype.trend  # As when it last stood still.
        self.on_gpu = False

    def _copy_prototype(self, best: Incumbent) -> None:
        self.subsolver = copy.copy(self.prototype)
        self.subsolver.run, self.subsolver.best = self.run, best
        self.steps = self.subsolver.steps()

    def _owe(self, work: float) -> None:
        """Its `debt` is the work that it must wait for: before its next turn, or until this one is due.

        Of that, `saving` pays for the set-up that the subsolver has asked for.
        """
        self.saving, self.subsolver.setup = self.subsolver.setup, 0
        self.debt = max(0, work) + self.saving

    def begin_turn(self, work: float) -> None:
        run = self.run
        self._began_at, run.turn_end, run.share = run.work, run.work + work, self.rate
        self.paid, self.saving, self.started = self.saving, 0, True
        self._seconds, self._solutions, self._bounds = 0.0, 0, 0

    def end_turn(self, best: Incumbent) -> None:
        """Hand in the snapshot, if it ran on one, and owe what it has spent beyond what was `paid`."""
        if self.thread:
            snapshot, self.subsolver.best, self.thread = self.subsolver.best, best, None
            best.merge(snapshot)
        else:
            self.run.context.monitor.turn_seconds += self._seconds
        spent, monitor = self.run.work - self._began_at, self.run.context.monitor
        self._owe(spent - self.paid)
        monitor.book(self.subsolver.name, spent, self._seconds, self._solutions, self._bounds)
        self.run.hand_in_counts()
        self.on_gpu = self.run.on_gpu
        if self.gpu_loss:  # It begins anew on the CPU.
            monitor.lose_gpu(self.gpu_loss)
            self.gpu_loss, self.on_gpu, self.run.on_gpu, self.run.may_use_gpu = None, False, False, False
            self._copy_prototype(best)

    def advance(self) -> None:
        """Go on until the run's `turn_end`, or until the incumbent is settled."""
        best, began = self.subsolver.best, time.perf_counter()
        try:
            for report in self.steps:
                if report is not None:
                    values, bound = best.values, best.bound
                    best.accept(report)
                    self._solutions += best.values is not values
                    self._bounds += best.bound != bound or best.refutation is not None
                if best.settled or self.run.work >= self.run.turn_end or self.subsolver.setup:
                    return
                checkpoint()
            self.ended = True
        except LibraryLost as loss:
            self.ended, self.loss = True, loss
        except GpuLost as loss:
            if self.run.options.device == "gpu":
                raise
            self.gpu_loss = loss
        finally:
            self._seconds += time.perf_counter() - began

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
