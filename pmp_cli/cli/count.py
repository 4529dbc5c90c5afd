"""`pmp count`."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

import click

from pmp_cli import api
from pmp_cli.answers.counts import render_count
from pmp_cli.answers.failures import explain_for
from pmp_cli.answers.output import Output
from pmp_cli.batch import WorkerLost, run_tasks
from pmp_cli.cli import parameters
from pmp_cli.cli.printing import complain, warn
from pmp_cli.cli.progress import progress_line
from pmp_cli.driver.counts import METHODS
from pmp_cli.errors import PmpError
from pmp_cli.formats.paths import STDIN, copy_path, name_of
from pmp_cli.formats.reader import read_as
from pmp_cli.formats.table import Reading
from pmp_cli.options import Options
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Count, Progress
from pmp_cli.stopping import Stopped, stop_when

EXAMPLES = """\b
Examples:
  pmp count problem.cnf
  pmp count graph.col -k 3 --format json
  pmp count *.cnf --jobs 8 --timeout 60

Exit codes: 0 counted or estimated, also if there is no solution; 1 no figure; 2 bad input.
"""


class CountTask(NamedTuple):
    path: str
    data: bytes | None  # Of standard input, which a worker cannot read.
    reading: Reading
    method: str
    options: dict[str, Any]
    progress: Callable[[Progress], None] | None


class Counted(NamedTuple):
    found: Count
    warnings: tuple[str, ...] = ()
    projected: bool = False
    error: str | None = None


@click.command("count", epilog=EXAMPLES, short_help="Count the solutions, exactly or as an estimate.")
@click.argument("files", nargs=-1, metavar="[FILE]...", type=parameters.PATH)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auto",
    help="Exact where that is affordable (default), exact at any cost, or BP's estimate.",
)
@parameters.search_options(
    *api.INFERENCE_OPTIONS,
    colors="Colors for a graph.",
    problem="What to count in a graph (default coloring).",
    jobs="Files to count at a time, or 0 for one on each core (default 1).",
)
@parameters.format_option("text", "json")
@parameters.input_options
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no warnings.")
def command(
    files: tuple[str, ...], method: str, answer_format: str, reading: Reading, quiet: bool, **search: Any
) -> int:
    """Count the solutions of each FILE, or their projections if it has a `c p show` line."""
    paths, options = list(files) or [parameters.piped_input("a FILE")], Options(**parameters.given(search))
    reading, code = reading.for_colors(options.colors, options.coloring, options.problem), 0
    jobs, given = min(options.jobs, len(paths)), parameters.given(search | {"jobs": None})
    with progress_line(name_of(paths[0]), not quiet and len(paths) == 1 and os.isatty(2)) as progress:
        data = {path: copy_path(path) for path in paths if path == STDIN and jobs > 1}
        tasks = [CountTask(path, data.get(path), reading, method, given, progress) for path in paths]
        outcomes = run_tasks(_count, tasks, jobs, timeout=options.timeout)
        finished = list(outcomes) if progress else outcomes
    with closing(outcomes):
        for task, outcome in finished:
            name = name_of(task.path)
            if isinstance(outcome, WorkerLost):
                outcome = Counted(Count(None, None, None), error=f"{name}: {outcome}")
            for warning in () if quiet else outcome.warnings:
                warn(name, warning)
            if outcome.error is not None:
                complain(outcome.error)
            Output().write(render_count(name, *outcome, answer_format))
            code = max(code, 2 if outcome.error else int(outcome.found.log10 is None))
    return code


def _count(task: CountTask) -> Counted:
    name = name_of(task.path)
    try:
        with stop_when(task.options.get("timeout")):
            with Watchdog(0):
                data = copy_path(task.path) if task.data is None else task.data
                graph = read_as(data, task.reading, name)
            count = api.count(
                replace(graph, warnings=()), task.method, progress=task.progress, **task.options
            )
    except Stopped as stop:
        return Counted(Count(None, None, None, reason=str(stop)))
    except (PmpError, OSError, MemoryError) as error:
        return Counted(Count(None, None, None), error=explain_for(name, error))
    return Counted(count, graph.warnings, graph.projection is not None)
