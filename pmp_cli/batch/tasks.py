"""Handing tasks to local processes or to a cluster, and collecting what they emit."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from pmp_cli.batch.messages import Emit, Finished, Task, WorkerLost
from pmp_cli.stopping import checkpoint

Value = TypeVar("Value")


def stream_tasks(
    function: Callable[[Task, Emit], None],
    tasks: Iterable[Task],
    jobs: int = 1,
    scheduler: str | None = None,
    timeout: float | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> Generator[tuple[Task, Any], None, None]:
    """Call `function(task, emit)` in workers; yield each item that it emits, then `Finished` or `WorkerLost`.

    Tasks are drawn only as there is room for them, and an exception in `function` is raised here. When an
    enclosing `stop_when` fires, running tasks get a moment to emit what they have before `Stopped` is raised.
    Where each task keeps to a `timeout`, a cluster's frozen worker is not waited for much longer than that.
    """
    if scheduler is not None:
        from pmp_cli.batch.cluster import stream_from_cluster

        return stream_from_cluster(function, tasks, scheduler, timeout, warn)
    from pmp_cli.batch.local import stream_from_processes

    return stream_from_processes(function, tasks, jobs)


def run_tasks(
    function: Callable[[Task], Value],
    tasks: Iterable[Task],
    jobs: int = 1,
    scheduler: str | None = None,
    timeout: float | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> Generator[tuple[Task, Value | WorkerLost], None, None]:
    """Yield each task with its value as it finishes. One local job runs in this process.

    A value computed after an enclosing `stop_when` has fired may be cut short, so it is never yielded.
    """
    if jobs == 1 and scheduler is None:
        for task in tasks:
            value = function(task)
            checkpoint()
            yield task, value
        return
    stream = stream_tasks(partial(_emit_value, function), tasks, jobs, scheduler, timeout, warn)
    with closing(stream):
        for task, item in stream:
            checkpoint()
            if not isinstance(item, Finished):
                yield task, item


def _emit_value(function: Callable[[Task], object], task: Task, emit: Emit) -> None:
    emit(function(task))
