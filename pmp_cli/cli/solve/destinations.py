"""Where the results, traces and proof of `pmp solve` go."""

from __future__ import annotations

import os
import stat

from pmp_cli.answers.output import Output
from pmp_cli.answers.writing import cost_line
from pmp_cli.batch.solving.items import Answer
from pmp_cli.batch.solving.task import Settings
from pmp_cli.cli.printing import warn
from pmp_cli.cli.signals import interruption
from pmp_cli.errors import InputError
from pmp_cli.result import Status, Step, Trace

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


class ResultStream:
    """Standard output, or a file that takes the results of a whole run."""

    def __init__(self, path: str | None) -> None:
        self._output = Output(path)
        self._written = False
        self._optimized = False
        self.statuses: set[Status] = set()
        self.optimum = False
        # What goes into a pipe is likely to come out on the terminal too.
        self.may_be_seen = not stat.S_ISREG(os.fstat(self._output.descriptor).st_mode)
        if self._output.draft is None:
            interruption.pipe = self._output.descriptor

    def unanswered(self, paths: list[str]) -> list[str]:
        return paths

    def add(self, answer: Answer) -> None:
        self._output.write(answer.text)
        self._written |= bool(answer.text)
        self._optimized |= answer.optimized and answer.status is Status.SATISFIABLE
        self.statuses.add(answer.status)
        self.optimum = answer.optimum

    def add_cost(self, cost: int) -> None:
        self._output.write(cost_line(cost))

    def conclude(self, complete: bool) -> None:
        only_errors = self.statuses <= {Status.ERROR}
        draft = self._output.draft
        if not complete and draft is not None:
            warn(self._output.name, "not written, as the batch was cut short; --resume keeps partial results")
            if self._optimized:
                warn(self._output.name, "the best solutions so far go to standard output instead")
                Output().write_file(draft.path)
        elif self._written and not (only_errors and draft is not None and draft.replaces):
            self._output.commit()

    def close(self) -> None:
        interruption.pipe = None
        self._output.close()


class ResumedResults:
    """A journal that may already answer some of the files."""

    may_be_seen = optimum = False

    def __init__(self, path: str, settings: Settings, quiet: bool) -> None:
        from pmp_cli.answers.journal import Journal

        self._journal = Journal(path, settings.options)
        self._options = settings.options
        self._solutions = settings.wanted
        self._quiet = quiet
        self._paths: list[str] = []
        self._unstored: set[Status] = set()

    @property
    def statuses(self) -> set[Status]:
        """Stored answers count too, so that a resumed run exits as an unbroken one would."""
        stored = {entry.status for path in self._paths for entry in self._journal.answers(path)}
        return stored | self._unstored

    def unanswered(self, paths: list[str]) -> list[str]:
        first_spellings: dict[str, str] = {}
        for path in paths:
            first_spellings.setdefault(os.path.abspath(path), path)
        self._paths = list(first_spellings.values())
        if not self._quiet and any(map(self._answered_otherwise, self._paths)):
            warn(self._journal.path, "keeping answers found with another method, seed or number of colors")
        return [path for path in self._paths if not self._journal.is_answered(path, self._solutions)]

    def _answered_otherwise(self, path: str) -> bool:
        options = self._options
        return any(
            (entry.method, entry.seed) != (options.method, options.seed)
            or (None not in (entry.colors, options.colors) and entry.colors != options.colors)
            for entry in self._journal.answers(path)[:1]
        )

    def add(self, answer: Answer) -> None:
        """A search that was cut short must run again, but its best solution is kept until then."""
        if interruption.is_set():
            stored = answer.optimized and answer.status is Status.SATISFIABLE
        else:
            stored = not answer.cut_short or answer.status is Status.SATISFIABLE
        if stored:
            self._journal.append(answer.text, self._solutions, answer.maximize)
        if answer.cut_short or answer.status is Status.ERROR:
            self._unstored.add(answer.status)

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
