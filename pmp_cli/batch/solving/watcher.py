"""Turn the callbacks of a search into the items that the settings ask for."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from pmp_cli.answers.writing import CANCELED, stated_cost
from pmp_cli.batch.messages import Emit
from pmp_cli.batch.solving.items import Answer, Improvement, Interim
from pmp_cli.batch.solving.task import SolveTask
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Block, Progress, Result

REPORT_SECONDS = 0.1
INTERIM_SECONDS = 0.5
INTERIM_SHARE = 0.02  # Of the time, however long an answer takes to render and send.


class Watcher:
    def __init__(self, task: SolveTask, emit: Emit) -> None:
        self.maximize = False
        self.task = task
        self.emit = emit
        self._began = time.monotonic()
        self._reported = 0.0
        self._printed_cost: float | None = None
        self._unsent: Result | None = None
        self._next_interim = self._began + INTERIM_SECONDS

    def answer(self, block: Block) -> Answer:
        with Watchdog(math.inf):  # However late it is, a solution in hand is worth rendering.
            printed, self._printed_cost = self._printed_cost, None  # Each further optimum states its own.
            return Answer.of(self.task, block.first, printed, block.others)._replace(maximize=self.maximize)

    def on_progress(self, progress: Progress) -> None:
        settings, now = self.task.settings, time.monotonic()
        due = settings.report_sweeps and now - self._reported >= REPORT_SECONDS
        self._send_interim()
        if due or (progress.finished and settings.report_attempts):
            self._reported = now
            self.emit(progress)

    def on_improvement(self, result: Result) -> None:
        if self.task.settings.report_costs and (cost := stated_cost(result)) is not None:
            self.emit(Improvement(cost))
            self._printed_cost = cost
        if self.task.settings.report_interims:
            self._unsent = result
            self._send_interim()

    def _send_interim(self) -> None:
        if self._unsent is not None and (now := time.monotonic()) >= self._next_interim:
            result, self._unsent = replace(self._unsent, reason=CANCELED, seconds=now - self._began), None
            self.emit(Interim(self.answer(Block(result))))
            self._next_interim = now + max(INTERIM_SECONDS, (time.monotonic() - now) / INTERIM_SHARE)
