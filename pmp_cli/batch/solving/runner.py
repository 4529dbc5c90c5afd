"""Reading and solving one file, and emitting its answers."""

from __future__ import annotations

import time
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from pmp_cli import api
from pmp_cli.answers.writing import stated_cost
from pmp_cli.batch.messages import Emit
from pmp_cli.batch.solving.items import Notice, Tally, failure
from pmp_cli.batch.solving.task import SolveTask
from pmp_cli.batch.solving.watcher import Watcher
from pmp_cli.driver.inputs import follows_objective
from pmp_cli.driver.solving import SEARCH_GRACE
from pmp_cli.formats.paths import STDIN, copy_path
from pmp_cli.formats.reader import read_as
from pmp_cli.model.graph import FactorGraph
from pmp_cli.passing import devices
from pmp_cli.process.sharing import using_threads
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Block, Result
from pmp_cli.stopping import Stopped, stop_when


def solve_file(task: SolveTask, emit: Emit) -> None:
    """Emit at least one `Answer`, whatever goes wrong, and other items as the settings ask."""
    started = time.monotonic()
    watcher, answered = Watcher(task, emit), False
    with stop_when(task.settings.options.timeout), closing(_results(watcher)) as results:
        while True:
            try:
                with Watchdog(SEARCH_GRACE), using_threads(task.settings.options.jobs):
                    found = next(results, None)
                if found is None:
                    return
                item = watcher.answer(found) if isinstance(found, Block) else found
            except Exception as error:
                if answered and isinstance(error, Stopped):
                    return
                fault = error.with_traceback(None) if isinstance(error, MemoryError) else error  # Frees it.
                break
            emit(item)  # Outside the `try`: a failure to write is not this file's fault.
            answered = True
    emit(failure(watcher.task, fault, time.monotonic() - started))


def _read(watcher: Watcher) -> FactorGraph:
    """Also tell the watcher's task what its answers will be about."""
    task, question = watcher.task, watcher.task.settings.question
    devices.expect(question.options, task.path if task.data is None else task.data)
    with Watchdog(0):
        source: str | bytes = task.path if task.data is None else task.data
        states_digest = task.settings.answer_format == "json"
        if task.data is None and (task.path == STDIN or states_digest):
            source = copy_path(task.path)
        if states_digest and isinstance(source, bytes):
            from hashlib import sha256

            watcher.task = task.knowing(sha256=sha256(source).hexdigest())
        graph = read_as(source, question.reading, task.name)
    if graph.is_graph:
        watcher.task = watcher.task.knowing(objective=None if question.options.colors else "colors")
    elif graph.objective is not None:
        followed = follows_objective(graph, question.options, counting=question.solutions is not None)
        followed &= not question.samples
        watcher.task = watcher.task.knowing(objective="followed" if followed else "ignored")
    return graph


def _results(watcher: Watcher) -> Generator[Block | Tally, None, None]:
    settings, started = watcher.task.settings, time.monotonic()
    question, graph = settings.question, _read(watcher)
    reading = time.monotonic() - started
    watcher.maximize = graph.objective is not None and graph.objective.maximize
    interims = settings.report_interims and (graph.objective is not None or settings.options.optimize)
    watched = settings.report_attempts or settings.report_sweeps or interims
    arguments: dict[str, Any] = {
        "progress": watcher.on_progress if watched else None,
        "improved": watcher.on_improvement if interims or settings.report_costs else None,
        "warned": lambda text: watcher.emit(Notice(text)),
        "trace": settings.trace,
        "proof": settings.proof,
        **vars(settings.options),
    }

    def with_reading(first: Result) -> Result:
        statistics = first.statistics._replace(reading_seconds=first.statistics.reading_seconds + reading)
        return replace(first, seconds=first.seconds + reading, statistics=statistics)

    if question.samples:
        taken = {name: arguments[name] for name in (*api.INFERENCE_OPTIONS, "progress")}
        results = api.sample(graph, question.samples, **taken)
    elif question.solutions or settings.options.optima:
        results = api.solutions(graph, question.solutions, **arguments)
    else:
        yield Block(with_reading(api.solve(graph, **arguments)))
        return
    with closing(results):
        blocks = results.blocks()
        first = last = next(blocks).first
        found = 1
        yield Block(with_reading(first))
        with suppress(Stopped):
            for block in blocks:
                found, last = found + 1 + len(block.others), block.first
                yield block
    if last.error is not None:
        return
    if settings.options.optima:
        if first.optimal:
            yield Tally(found, last.more_optima)
    elif found < question.wanted and first.solved and stated_cost(first) is None:
        yield Tally(found, False if results.exhausted else None)
