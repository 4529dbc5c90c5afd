"""Independent solutions: uniform where inference is exact, and else as even as message passing can."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import replace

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
from pmp_cli.stopping import Cancel, Stopped, checkpoint, stop_when

VALUES_AT_ONCE = 1 << 20
MIXING_SWEEPS = 300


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
    if exact := inference.exact(patient=False):
        blocks = _uniform(inference, exact, count, blank)
    elif inference.solution.solved:
        blocks = _walked(inference, count, blank)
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


def _walked(inference: Inference, count: int, blank: Result) -> Iterator[Block]:
    """Perturbed BP finds a solution, and Gibbs sampling evens out its bias. If it fails, `auto` goes on."""
    graph, problem, chains = inference.graph, inference.problem, None
    if problem is not None:
        with suppress(UnsupportedError):
            chains = Chains(inference.backend, inference.run)
    for number in range(count):
        if chains is not None and problem is not None and chains.start():
            best = Incumbent(graph)
            best.accept(
                Report("pbp+gibbs", chains.walk(MIXING_SWEEPS)).valued(problem.choices, graph.variables)
            )
            yield Block(replace(blank, stage=best.stage, values=best.values, uniform=False))
            continue
        chains = None
        context = Context(inference.options, inference.new_monitor(), f"#{number}", keep_all=True)
        result = inference.driver.solve(context)
        if not result.solved:
            checkpoint()
        yield Block(replace(result, uniform=False, warnings=()))
