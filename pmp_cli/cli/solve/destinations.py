"""Where the results, traces and proof of `pmp solve` go."""

from __future__ import annotations

import os
import stat
from contextlib import closing

from pmp_cli.answers.output import Output
from pmp_cli.answers.questions import Question
from pmp_cli.answers.writing import cost_line
from pmp_cli.batch.solving.items import Answer
from pmp_cli.cli.printing import warn
from pmp_cli.cli.signals import interruption
from pmp_cli.errors import InputError
from pmp_cli.result import Status, Step, Trace

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


class ResultStream:
    """Standard output, or a file that takes the results of a whole run."""

    def __init__(self, path: str | None, files: list[str]) -> None:
        self._output, self.unanswered = Output(path), files
        self._written = False
        self._worth_keeping = False  # Whether the file has a result, and no write to it has failed.
        self.statuses: set[Status] = set()
        self.optimum = False
        # What goes into a pipe is likely to come out on the terminal too.
        self.may_be_seen = not stat.S_ISREG(os.fstat(self._output.descriptor).st_mode)
        if self._output.draft is None:
            interruption.pipe = self._output.descriptor

    def add(self, answer: Answer) -> None:
        kept, self._worth_keeping = self._worth_keeping, False
        self._output.write(answer.text)
        self._written |= bool(answer.text)
        self._worth_keeping = kept or _is_result(answer)
        self.statuses |= _statuses(answer)
        self.optimum = answer.optimum

    def add_cost(self, cost: float) -> None:
        self._output.write(cost_line(cost))

    def conclude(self, complete: bool) -> None:
        only_errors = self.statuses <= {Status.ERROR}
        if complete and self._written and not (only_errors and self._output.replaces):
            self._worth_keeping = False
            self._output.commit()

    def close(self) -> None:
        """However a batch has ended, what it has finished is put in place."""
        interruption.pipe = None
        with closing(self._output):
            if self._worth_keeping and self._output.draft is not None:
                self._output.commit()
                warn(self._output.name, "the batch was cut short, so this holds only some of its results")


def _is_result(answer: Answer) -> bool:
    """Whether it says more than that the search failed or was stopped."""
    return answer.status is Status.SATISFIABLE or not (answer.canceled or answer.status is Status.ERROR)


def _statuses(answer: Answer) -> set[Status]:
    """An error that has cut a search short counts, although there is a solution."""
    return (
        {answer.status, Status.ERROR}
        if answer.error and answer.status is Status.SATISFIABLE
        else {answer.status}
    )


class ResumedResults:
    """A journal that may already answer some of the files."""

    may_be_seen = optimum = False

    def __init__(self, path: str, question: Question, files: list[str], quiet: bool) -> None:
        from pmp_cli.answers.journal import Journal

        first_spellings: dict[str, str] = {}
        for file in files:
            first_spellings.setdefault(os.path.abspath(file), file)
        self._files = list(first_spellings.values())
        self._journal = journal = Journal(path, question, self._files)
        self._unstored: set[Status] = set()
        self.unanswered = [file for file in self._files if not journal.is_answered(file)]
        asked = {"method": question.options.method, "seed": question.options.seed}.items()
        stored = (entry for file in self._files for entry in journal.answers(file))
        if not quiet and not all(asked <= entry.fields.items() for entry in stored):
            warn(path, "keeping answers found with another method or seed")

    @property
    def statuses(self) -> set[Status]:
        """Stored answers count too, so that a resumed run exits as an unbroken one would."""
        return {
            entry.status for file in self._files for entry in self._journal.answers(file)
        } | self._unstored

    def add(self, answer: Answer) -> None:
        """A search that was cut short must run again, but its best solution is kept until then."""
        if answer.status is Status.SATISFIABLE or not (answer.canceled or answer.cut_short):
            for line in answer.text.splitlines(keepends=True):
                self._journal.append(line, answer.maximize)
        if answer.canceled or answer.cut_short or answer.error:
            self._unstored |= _statuses(answer)

    def conclude(self, complete: bool) -> None:
        """Every result is already in the file."""

    def close(self) -> None:
        self._journal.close()


class TraceFile:
    """The sweeps of a run and the steps of a descent, as CSV or as a plot."""

    def __init__(self, path: str, several: bool) -> None:
        self._plot = path.lower().endswith(PLOT_SUFFIXES)
        if self._plot:
            from pmp_cli.experiments.plots import check_plot_path

            if several:
                raise InputError("a plot shows one file; trace several to CSV", path)
            check_plot_path(path)
        self._output = Output(path)
        self._traces: list[Trace] = []
        self._steps: list[Step] = []
        self._begun = self._with_steps = False

    def add(self, file: str, answer: Answer) -> None:
        from pmp_cli.answers.tables import trace_header, trace_rows

        if answer.error is not None:
            return
        if self._plot:
            self._traces += answer.trace
            self._steps += answer.steps
        else:
            if not self._begun:  # Readers of other runs' traces count on every row being a sweep.
                self._with_steps = answer.optimized
                self._output.write(trace_header(self._with_steps))
            self._output.write(trace_rows(file, answer.trace, answer.steps if self._with_steps else None))
        self._begun = True

    def conclude(self) -> None:
        if not self._begun:
            return
        if self._plot:
            from pmp_cli.experiments.plots import image, trace_figure

            self._output.write(image(trace_figure(self._traces, self._steps), self._output.name))
        self._output.commit()

    def close(self) -> None:
        self._output.close()
