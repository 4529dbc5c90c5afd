"""Independent solutions: uniform where inference is exact, and else as even as message passing can."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import replace

from pmp_cli.counting.draws import Draws
from pmp_cli.counting.exact import Exact
from pmp_cli.driver.inference import Inference, constraints_of
from pmp_cli.driver.inputs import Source, file_of
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.options import Options
from pmp_cli.passing.inference import Chains
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.report import Report
from pmp_cli.result import Block, Result, Status
from pmp_cli.sat.backend import ClauseBackend
from pmp_cli.stopping import Cancel, Stopped, checkpoint, stop_when

VALUES_AT_ONCE = 1 << 20
MIXING_SWEEPS = 200


def samples(
    source: Source, count: int, options: Options, new_monitor: Callable[[], Monitor], cancel: Cancel | None
) -> Generator[Block, None, bool]:
    """The caller's code runs between the blocks, so the rules for stopping hold only while one is made."""
    began, found = time.monotonic(), False
    blocks = _blocks(source, count, options, new_monitor)
    ending = Result(Status.UNSATISFIED, file_of(source), seed=options.seed, colors=options.colors)
    while True:
        try:
            with stop_when(options.timeout and began + options.timeout - time.monotonic(), cancel):
                checkpoint()
                block = next(blocks, None)
        except Refuted as proof:
            block = Block(replace(ending, status=Status.UNSATISFIABLE, reason=str(proof)))
        except Stopped as stop:
            block = None if found else Block(replace(ending, reason=str(stop)))
        if block is None:
            return False
        yield block._replace(first=replace(block.first, seconds=time.monotonic() - began))
        if not (found := block.first.solved):
            return False


def _blocks(
    source: Source, count: int, options: Options, new_monitor: Callable[[], Monitor]
) -> Iterator[Block]:
    graph = constraints_of(source, options)
    inference = Inference(graph, options, new_monitor)
    blank = Result(
        Status.SATISFIABLE, graph.file, seed=options.seed, colors=graph.colors, notation=graph.notation
    )
    blocks: Iterator[Block]
    if exact := inference.exact(patient=False):
        blocks = _uniform(inference, exact, count, blank)
    elif inference.solution.solved:
        blocks = itertools.islice(_uneven(inference, blank), count)
    else:
        blocks = iter([Block(inference.solution)])
    first, others = next(blocks)
    yield Block(replace(first, warnings=graph.warnings))
    if len(others):
        yield Block(replace(first, values=others[0]), others[1:])
    yield from blocks


def _uniform(inference: Inference, exact: Exact, count: int, blank: Result) -> Iterator[Block]:
    graph = inference.graph
    at_once = 1 + VALUES_AT_ONCE // (1 + int(graph.domains.sizes.sum()))
    for first in range(0, count, at_once):
        rows = exact.samples(min(at_once, count - first), inference.run.next_seed())[:, : graph.variables]
        Incumbent(graph).accept_all(exact.method, rows)
        yield Block(replace(blank, stage=exact.method, values=rows[0], uniform=True), rows[1:])


def _uneven(inference: Inference, blank: Result) -> Iterator[Block]:
    """From the most even way that works, and last from searches by `auto`, each with a seed of its own."""
    graph, problem = inference.graph, inference.problem
    if problem is not None:
        with suppress(UnsupportedError):
            for report in _by_messages(inference):
                best = Incumbent(graph)
                best.accept(report.valued(problem.choices, graph.variables))
                yield Block(replace(blank, stage=best.stage, values=best.values, uniform=False))
    for number in itertools.count():
        context = Context(inference.options, inference.new_monitor(), f"#{number}", keep_all=True)
        result = inference.driver.solve(context)
        if not result.solved:
            checkpoint()
        yield Block(replace(result, uniform=False, warnings=()))


def _by_messages(inference: Inference) -> Iterator[Report]:
    backend, run = inference.backend, inference.run
    if isinstance(backend, ClauseBackend) and inference.doubt is None:
        draws = Draws(backend, run)
        while report := draws.solution() or draws.solution():
            yield report
    chains = Chains(backend, run)
    while chains.start():
        yield Report("pbp+gibbs", chains.walk(MIXING_SWEEPS))
