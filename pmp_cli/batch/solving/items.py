"""What the task of solving a file emits, beside `Progress`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pmp_cli.answers.failures import explain_for
from pmp_cli.answers.writing import CANCELED, render, stated_cost
from pmp_cli.arrays import Int64s
from pmp_cli.batch.messages import Overdue
from pmp_cli.batch.solving.task import SolveTask
from pmp_cli.errors import UnsupportedError
from pmp_cli.result import Result, Statistics, Status, Step, Trace
from pmp_cli.stopping import Stopped


class Answer(NamedTuple):
    """A result, rendered by the worker so that neither the work nor the model comes back with it."""

    status: Status
    text: bytes
    warnings: tuple[str, ...]
    error: str | None
    trace: tuple[Trace, ...]
    steps: tuple[Step, ...]
    optimized: bool  # Optimizing was asked for, by the option or by the file. A graph does not ask.
    optimum: bool  # It says OPTIMUM FOUND.
    maximize: bool = False
    canceled: bool = False
    cut_short: bool = False  # Its worker failed, so the search did not get the time that it was due.
    statistics: Statistics | None = None  # If they were asked for.

    @classmethod
    def of(
        cls, task: SolveTask, result: Result, printed_cost: float | None = None, others: Iterable[Int64s] = ()
    ) -> "Answer":
        """`others` are further solutions, as in a `Block`."""
        options = task.settings.options
        result = replace(result, file=task.name, method=options.method, seed=options.seed)
        costed = stated_cost(result) is not None
        return cls(
            result.status,
            render(result, task.settings.answer_format, task.settings.question, printed_cost, others),
            result.warnings,
            result.error,
            result.trace,
            result.steps,
            optimized=costed or bool(options.optimize),
            optimum=costed and bool(result.optimal),
            canceled=result.reason == CANCELED,
            statistics=result.statistics if options.stats and result.error is None else None,
        )


class Interim(NamedTuple):
    """The best answer so far, which stands if the worker gives no other."""

    answer: Answer


class Improvement(NamedTuple):
    cost: float


class Notice(NamedTuple):
    """A warning that has arisen during the search. The answer will have it too."""

    text: str


class Tally(NamedTuple):
    """The end of a list of optima, or of one with fewer solutions than were asked for."""

    found: int
    more: bool | None  # Whether others exist, if that is known.


def failure(task: SolveTask, error: Exception, seconds: float = 0.0) -> Answer:
    """The answer for a file whose search ended in `error`."""
    result = Result(Status.ERROR, seconds=seconds)
    if isinstance(error, Overdue):
        result = replace(result, status=Status.UNSATISFIED, reason="out of time", warnings=(str(error),))
        return Answer.of(task, result)._replace(cut_short=True)
    if isinstance(error, Stopped):
        return Answer.of(task, replace(result, status=Status.UNSATISFIED, reason=str(error)))
    if isinstance(error, UnsupportedError):
        result = replace(result, status=Status.UNSUPPORTED)
    return Answer.of(task, replace(result, error=explain_for(task.name, error)))
