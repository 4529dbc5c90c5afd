"""Reading and solving one file, and emitting its answers."""

from __future__ import annotations

import time
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import replace

from pmp_cli import api, formats
from pmp_cli.answers.writing import stated_cost
from pmp_cli.batch.messages import Emit
from pmp_cli.batch.solving.items import Notice, Tally, failure
from pmp_cli.batch.solving.task import SolveTask
from pmp_cli.batch.solving.watcher import Watcher
from pmp_cli.formats.paths import read_path
from pmp_cli.methods import devices
from pmp_cli.model.graph import FactorGraph
from pmp_cli.process.sharing import using_threads
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Result
from pmp_cli.stopping import Stopped, stop_when

SEARCH_GRACE = 0.5  # Time for a search to stop by itself, and so keep its statistics.


def solve_file(task: SolveTask, emit: Emit) -> None:
    """Emit at least one `Answer`, whatever goes wrong, and other items as the settings ask."""
    started = time.monotonic()
    watcher, answered = Watcher(task, emit), False
    with stop_when(task.settings.options.timeout), closing(_results(task, watcher)) as results:
        while True:
            try:
                with Watchdog(SEARCH_GRACE), using_threads(task.settings.options.jobs):
                    found = next(results, None)
                if found is None:
                    return
                item = watcher.answer(found) if isinstance(found, Result) else found
            except Exception as error:
                if answered and isinstance(error, Stopped):
                    return
                fault = error.with_traceback(None) if isinstance(error, MemoryError) else error  # Frees it.
                break
            emit(item)  # Outside the `try`: a failure to write is not this file's fault.
            answered = True
    emit(failure(task, fault, time.monotonic() - started))


def _read(task: SolveTask) -> FactorGraph:
    settings = task.settings
    prefer_graph, coloring = settings.options.colors is not None, settings.options.coloring
    devices.expect(settings.options, task.path if task.data is None else task.data)
    with Watchdog(0):
        if task.data is None:
            return read_path(task.path, settings.input_format, settings.relaxed, prefer_graph, coloring)
        return formats.read(
            task.data, settings.input_format, settings.relaxed, task.name, prefer_graph, coloring
        )


def _results(task: SolveTask, watcher: Watcher) -> Generator[Result | Tally, None, None]:
    settings, started = task.settings, time.monotonic()
    graph = _read(task)
    reading = time.monotonic() - started
    watcher.maximize = graph.objective is not None and graph.objective.maximize
    interims = settings.report_interims and (graph.objective is not None or settings.options.optimize)
    watched = settings.report_attempts or settings.report_sweeps or interims
    results = api.solutions(
        graph,
        None if settings.options.optima else settings.wanted,
        progress=watcher.on_progress if watched else None,
        improved=watcher.on_improvement if interims or settings.report_costs else None,
        warned=lambda text: watcher.emit(Notice(text)),
        trace=settings.trace,
        proof=settings.proof,
        **vars(settings.options),
    )
    with closing(results):
        first = last = next(results)
        found = 1
        statistics = first.statistics._replace(reading_seconds=first.statistics.reading_seconds + reading)
        yield replace(first, seconds=first.seconds + reading, statistics=statistics)
        with suppress(Stopped):
            for last in results:
                found += 1
                yield last
    if settings.options.optima:
        if first.optimal:
            yield Tally(found, last.more_optima)
    elif found < settings.wanted and first.solved and stated_cost(first) is None:
        yield Tally(found, False if results.exhausted else None)
