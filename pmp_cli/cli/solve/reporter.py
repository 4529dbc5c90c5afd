"""Route what the tasks of `pmp solve` emit to the results, the trace, the display and standard error."""

from __future__ import annotations

import signal
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pmp_cli.answers.output import Output
from pmp_cli.batch.messages import Finished, WorkerLost
from pmp_cli.batch.solving.items import Answer, Improvement, Interim, Notice, Tally, failure
from pmp_cli.batch.solving.task import SolveTask
from pmp_cli.cli.printing import complain, say, warn
from pmp_cli.cli.signals import interruption
from pmp_cli.cli.solve.destinations import ResultStream, ResumedResults, TraceFile
from pmp_cli.cli.solve.statistics import statistics_lines
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Progress, Status
from pmp_cli.stopping import Stopped, stop_when

if TYPE_CHECKING:
    from pmp_cli.cli.solve.display import Display

DISPLAY_DELAY = 1.5  # Loading rich takes a twentieth of this, and a shorter run never pays for it.
REDRAW = 0.25  # Seconds. Drawing takes some milliseconds from the search.
HUSH_SECONDS = 0.15  # After a result, time for the end of a pipeline to print it on a clean line,
LONGEST_HUSH = 1.0  # but a batch of quick results does not hide the display for longer than this.
WRITE_SECONDS = 0.7  # After a signal, the longest wait for a reader that has stopped reading.
OUTCOME_NAMES = {
    Status.SATISFIABLE: "solved",
    Status.UNSATISFIED: "given up",
    Status.UNSATISFIABLE: "unsatisfiable",
    Status.UNSUPPORTED: "unsupported",
    Status.ERROR: "failed",
}


class Reporter:
    def __init__(
        self,
        results: ResultStream | ResumedResults,
        traces: TraceFile | None,
        proof: Output | None,
        files: int,
        several: bool,
        quiet: bool,
        show_progress: bool,
    ) -> None:
        self._results = results
        self._traces = traces
        self._proof = proof
        self._files = files
        self._several = several
        self._quiet = quiet
        self._show_progress = show_progress
        self._began = time.monotonic()
        self._running: dict[int, tuple[SolveTask, float, Progress | None]] = {}  # By number, with its start.
        self._interims: dict[int, Answer] = {}
        self._answered: set[int] = set()
        self._warned: set[tuple[int, str]] = set()
        self._noticed: set[str] = set()  # These concern the machine, so a batch says each once.
        self._outcomes: Counter[Status] = Counter()  # Of each file's first answer.
        self._display: Display | None = None
        self._printing = False
        self._drawn_at = self._began
        self._hushed_until = self._began + DISPLAY_DELAY

    def start(self, task: SolveTask) -> None:
        self._running[task.number] = (task, time.monotonic(), None)

    def receive(self, task: SolveTask, item: object) -> None:
        """Take an item that a task emitted, or its end: `Finished` or an exception."""
        _, started, _ = self._running[task.number]
        if isinstance(item, Progress):
            self._running[task.number] = (task, started, item)
            if item.finished and task.settings.report_attempts:
                with self._undisturbed(task):
                    say(f"{task.name}: {_attempt_line(item)}")
        elif isinstance(item, Answer):
            self._deliver(task, item)
        elif isinstance(item, Interim):
            self._interims[task.number] = item.answer
        elif isinstance(item, Improvement):
            self._print_cost(task, item.cost)
        elif isinstance(item, Notice):
            if item.text not in self._noticed:
                self._noticed.add(item.text)
                self.notify(task.name, item.text)
        elif isinstance(item, Tally):
            self._sum_up(task, item)
        else:
            if isinstance(item, Exception):
                self._salvage(task, item, time.monotonic() - started)
            del self._running[task.number]

    def _salvage(self, task: SolveTask, error: Exception, seconds: float) -> None:
        """A task that could not finish is answered by the best solution that it had sent, if any."""
        lost = isinstance(error, WorkerLost)
        sent = [self._interims.get(task.number), *(error.last_items if isinstance(error, WorkerLost) else ())]
        answers = [item.answer if isinstance(item, Interim) else item for item in sent]
        solved = [item for item in answers if isinstance(item, Answer) and item.status is Status.SATISFIABLE]
        if solved:
            best = solved[-1]
            self._deliver(task, best._replace(cut_short=lost, warnings=best.warnings + (str(error),) * lost))
        elif task.number not in self._answered or task.settings.question.wanted > 1:
            self._deliver(task, failure(task, error, seconds))

    def _print_cost(self, task: SolveTask, cost: float) -> None:
        assert isinstance(self._results, ResultStream)
        try:
            with self._undisturbed(task, clear=self._results.may_be_seen):
                self._results.add_cost(cost)
                self._hush()
        except BrokenPipeError:  # Or the search, which called here, would take it for a fault of the file.
            interruption.note(signal.SIGPIPE)

    def _sum_up(self, task: SolveTask, tally: Tally) -> None:
        noun = "optima" if task.settings.options.optima else "solutions"
        found = f"found {tally.found} of the {task.settings.question.wanted} {noun} asked for"
        if not self._quiet:
            with self._undisturbed(task):
                if task.settings.question.samples:
                    warn(task.name, found)
                elif tally.more is None:
                    warn(task.name, f"{found}; there may be more")
                else:
                    say(f"pmp: {task.name}: {found}; {'more' if tally.more else 'no more'} exist")

    def notify(self, source: str, message: str) -> None:
        """A warning that does not wait for an answer."""
        if not self._quiet:
            with self._undisturbed(None):
                warn(source, message)

    def give_up(self, stop: Stopped) -> None:
        """Answer for the files that were begun and did not stop in time to answer for themselves."""
        for task, _, _ in list(self._running.values()):
            self.receive(task, Finished() if task.number in self._answered else stop)

    def _deliver(self, task: SolveTask, answer: Answer) -> None:
        self._interims.pop(task.number, None)
        if task.number not in self._answered:
            self._answered.add(task.number)
            self._outcomes[answer.status] += 1
        unsaid = [] if self._quiet else [text for text in answer.warnings if text not in self._noticed]
        fresh = [text for text in unsaid if (task.number, text) not in self._warned]
        seen = fresh or answer.error or answer.statistics or self._results.may_be_seen
        with self._undisturbed(task, clear=bool(seen)):
            for text in fresh:
                self._warned.add((task.number, text))
                warn(task.name, text)
            if answer.error is not None:
                complain(
                    answer.error if answer.error.startswith(task.name) else f"{task.name}: {answer.error}"
                )
            if self._proof is not None and answer.status is Status.UNSATISFIABLE:
                self._proof.commit()  # First, since a tool may open it as soon as it reads the answer.
            self._results.add(answer)
            if answer.statistics is not None:
                say(*statistics_lines(task.name, answer.statistics))
            self._hush()
            if self._traces is not None:
                self._traces.add(task.name, answer)

    def _hush(self) -> None:
        if self._results.may_be_seen:
            self._hushed_until = time.monotonic() + HUSH_SECONDS
            if self._several:
                self._hushed_until = min(self._hushed_until, self._drawn_at + LONGEST_HUSH)

    @contextmanager
    def _undisturbed(self, task: SolveTask | None, clear: bool = True) -> Iterator[None]:
        """Keep the display out of what is written. The file's deadline ends only a wait for a lock."""
        timeout = task and task.settings.options.timeout
        left = timeout + self._running[task.number][1] - time.monotonic() if task and timeout else None
        self._printing = True
        try:
            with stop_when(left), Watchdog(WRITE_SECONDS, interruption.check):
                if clear and self._display is not None:
                    self._display.clear()
                yield
        finally:
            self._printing = False

    def on_tick(self) -> None:
        now = time.monotonic()
        due = max(self._hushed_until, self._drawn_at + REDRAW)
        if not self._show_progress or self._printing or now < due:
            return
        from pmp_cli.cli.solve.display import BatchLine, Display, FileLine

        self._display = self._display or Display()
        self._drawn_at = now
        searches = [FileLine(task.name, now - since, state) for task, since, state in self._running.values()]
        batch = BatchLine(len(self._answered), self._files, self._tally(), now - self._began)
        self._display.draw(searches, batch if self._several else None)

    def _tally(self) -> str:
        counts = ((self._outcomes[status], name) for status, name in OUTCOME_NAMES.items())
        return ", ".join(f"{count} {name}" for count, name in counts if count)

    def close(self) -> None:
        if self._display is not None:
            self._display.clear()

    def conclude(self) -> None:
        """Put the files in place and, on a terminal, sum up a batch."""
        self._results.conclude(complete=len(self._answered) == self._files)
        if self._traces is not None:
            self._traces.conclude()
        if self._show_progress and self._several:
            seconds = time.monotonic() - self._began
            done = f"{len(self._answered)} of {self._files} files in {seconds:.1f} s: {self._tally()}"
            say(done.removesuffix(": ") if self._files else "Every file was already answered.")


def _attempt_line(progress: Progress) -> str:
    parts = [f"attempt {progress.attempt}", progress.stage]
    if progress.colors is not None:
        parts.append(f"{progress.colors} colors")
    if progress.iterations:
        parts.append(f"{progress.iteration} of {progress.iterations} sweeps")
    elif progress.iteration:
        parts.append(f"{progress.iteration} sweeps")
    if progress.violated is not None:
        parts.append(f"{progress.violated} violated")
    if progress.cost is not None:
        parts.append(f"best {progress.cost}")
    if progress.bound is not None:
        parts.append(f"bound {progress.bound}")
    return ", ".join(parts)
