"""`pmp sample`."""

from __future__ import annotations

from typing import Any

import click

from pmp_cli import api
from pmp_cli.answers.writing import FORMATS
from pmp_cli.cli import parameters
from pmp_cli.cli.solve.solve_command import solve_files

EXAMPLES = """\b
Examples:
  pmp sample problem.cnf -n 100
  pmp sample graph.col -k 3 -n 1000 --seed 7 --format json

Exit codes: 0 sampled, 1 no solution was found, 2 bad or unsupported input.
"""


@click.command("sample", epilog=EXAMPLES, short_help="Draw random solutions, uniformly where that is exact.")
@click.argument("files", nargs=-1, metavar="[FILE]...", type=parameters.PATH)
@click.option("-n", "--samples", type=click.IntRange(1), default=1, metavar="N", help="How many (default 1).")
@parameters.search_options(
    *api.INFERENCE_OPTIONS,
    colors="Colors for a graph.",
    problem="What to draw from a graph (default coloring).",
    jobs="Files to work on at a time, or 0 for one on each core (default 1).",
)
@parameters.format_option(*FORMATS, envvar="PMP_FORMAT", show_envvar=True)
@parameters.input_options
@click.option("-o", "--output", type=parameters.PATH, help="Write the results there, whole or not at all.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no warnings.")
def command(**arguments: Any) -> int:
    """Print N independent solutions of each FILE, which may repeat. An objective is left aside."""
    return solve_files(**arguments)
