"""`pmp explain`."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any

import click

from pmp_cli.answers import explanations, failures
from pmp_cli.answers.writing import EXIT_CODES
from pmp_cli.cli import parameters
from pmp_cli.cli.printing import complain, print_lines, warn
from pmp_cli.cli.signals import interruption
from pmp_cli.errors import PmpError, UnsupportedError
from pmp_cli.explanation.explaining import Explaining
from pmp_cli.explanation.report import Explanation
from pmp_cli.formats.paths import name_of, read_path
from pmp_cli.formats.table import Reading
from pmp_cli.options import Options
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Status
from pmp_cli.stopping import Stopped, stop_when

SEARCH_GRACE = 0.5  # Time for the search to stop by itself.

EXAMPLES = """\b
Examples:
  pmp explain problem.cnf
  pmp explain timetable.xml --timeout 60 --format json
  pmp explain graph.col -k 3

Exit codes: 0 with a set, 1 if there is a solution or no refutation yet, 2 bad input.
"""


@click.command("explain", epilog=EXAMPLES, short_help="Say why an instance has no solution.")
@click.argument("file", type=parameters.PATH, required=False)
@parameters.search_options(
    *("colors", "timeout", "seed", "jobs"),
    colors="The colors that a graph cannot be colored with.",
    timeout="After this many seconds, print the smallest set so far.",
)
@parameters.format_option("text", "json")
@parameters.input_options
def command(file: str | None, answer_format: str, reading: Reading, **search: Any) -> int:
    """List constraints of FILE that cannot hold together, and from which none can be dropped.

    They are clauses for CNF, hard clauses for WCNF, constraints for XCSP, and vertices for a graph with -k.
    """
    path = parameters.piped_input("a FILE") if file is None else file
    began, name = time.perf_counter(), name_of(path)
    found = _explanation(path, reading, Options(**parameters.given(search)))
    found = replace(found, file=name, seconds=time.perf_counter() - began)
    for warning in found.warnings:
        warn(name, warning)
    if found.error is not None:
        complain(found.error if found.error.startswith(name) else f"{name}: {found.error}")
    print_lines(
        [explanations.json_line(found)] if answer_format == "json" else explanations.text_lines(found)
    )
    return 0 if found.status is Status.UNSATISFIABLE else max(1, EXIT_CODES[found.status])


def _explanation(path: str, reading: Reading, options: Options) -> Explanation:
    try:
        with stop_when(options.timeout, interruption):
            with Watchdog(0):
                graph = read_path(path, reading.for_colors(options.colors))
            search = Explaining(graph, options)
            with Watchdog(SEARCH_GRACE):
                search.run()
    except Stopped as stop:
        return Explanation(Status.UNSATISFIED, reason=str(stop))
    except (PmpError, OSError) as fault:
        status = Status.UNSUPPORTED if isinstance(fault, UnsupportedError) else Status.ERROR
        return Explanation(status, error=failures.explain(fault))
    return search.explanation()
