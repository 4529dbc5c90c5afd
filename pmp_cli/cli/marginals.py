"""`pmp marginals`."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from typing import Any

import click

from pmp_cli import api
from pmp_cli.answers.escaping import printable
from pmp_cli.answers.output import Output
from pmp_cli.answers.tables import marginals_csv
from pmp_cli.cli import parameters
from pmp_cli.cli.printing import print_lines, say, warn
from pmp_cli.cli.progress import progress_line
from pmp_cli.driver.inputs import graph_of
from pmp_cli.driver.marginals import METHODS
from pmp_cli.errors import NoEstimate, Refuted
from pmp_cli.formats.paths import name_of, read_path
from pmp_cli.formats.table import Reading
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Marginals
from pmp_cli.stopping import Stopped, stop_when

RICH_ROWS = 2000  # Beyond this, laying out a table takes longer than the estimate.
MOST_COLUMNS = 8

EXAMPLES = """\b
Examples:
  pmp marginals problem.cnf
  pmp marginals graph.col -k 3 --method sp --format csv

Exit codes: 0 exact or estimated; 1 no solution, no useful estimate or out of time; 2 bad input.
"""


@click.command("marginals", epilog=EXAMPLES, short_help="Find the marginal of every variable.")
@click.argument("file", type=parameters.PATH, required=False)
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="auto",
    help="Exact if affordable, else BP (default); exact; belief or survey propagation; Gibbs sampling.",
)
@parameters.search_options(
    *("colors", "seed", "iterations", "epsilon", "parisi", "timeout"),
    colors="Colors for a graph.",
    iterations="The cap on sweeps; for gibbs, the sweeps to sample.",
    timeout="Give up after this many seconds.",
)
@parameters.format_option("text", "json", "csv")
@parameters.input_options
def command(
    file: str | None,
    method: str,
    timeout: float | None,
    answer_format: str,
    reading: Reading,
    **options: Any,
) -> int:
    """Say how often each variable of FILE takes each value among the solutions."""
    path = parameters.piped_input("a FILE") if file is None else file
    try:
        with stop_when(timeout), Watchdog(0):
            colors = options.pop("colors")
            graph = graph_of(read_path(path, reading.for_colors(colors)), colors)
            for warning in graph.warnings:
                warn(name_of(path), warning)
            with progress_line(name_of(path), os.isatty(2)) as progress:
                given = parameters.given(options | {"timeout": timeout})
                estimate = api.marginals(replace(graph, warnings=()), method, progress=progress, **given)
    except (Refuted, Stopped, NoEstimate) as end:
        cause = f"there is no solution: {end}" if isinstance(end, Refuted) else getattr(end, "cause", end)
        say(f"pmp: {name_of(path)}: no marginals: {cause}")
        return 1
    if answer_format == "json":
        print_lines([json.dumps(vars(estimate))])
    elif answer_format == "csv":
        if not estimate.converged or (method == "auto" and not estimate.exact):  # CSV has no place to say so.
            warn(name_of(path), _verdict(estimate))
        Output().write(marginals_csv(estimate))
    elif os.isatty(1) and len(estimate.marginals) <= RICH_ROWS:
        _print_table(estimate)
    else:
        rows = (f"{variable}  {_in_words(shares)}" for variable, shares in estimate.marginals.items())
        print_lines([f"c {_verdict(estimate)}", *rows])
    return 0


def _verdict(estimate: Marginals) -> str:
    if estimate.exact:
        return f"exact, by {estimate.method}"
    outcome = "converged" if estimate.converged else "did not converge"
    verdict = f"estimate: {estimate.method} {outcome} in {estimate.iterations} sweeps"
    if estimate.complexity is None:
        return verdict
    return f"{verdict}; complexity {round(estimate.complexity, 6) + 0.0:.6f}, frozen {estimate.frozen:.4f}"


def _in_words(shares: dict[str, float]) -> str:
    return "  ".join(f"{value}={share:.5f}" for value, share in shares.items())


def _print_table(estimate: Marginals) -> None:
    """A column for each value where they fit, and else each variable's values in one cell."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console()
    values = list(dict.fromkeys(value for shares in estimate.marginals.values() for value in shares))
    in_columns = len(values) <= min(MOST_COLUMNS, console.width // 10 - 1)
    table = Table("variable", box=box.SIMPLE_HEAD)
    for heading in values if in_columns else ["value=probability"]:
        table.add_column(Text(printable(heading)), justify="right" if in_columns else "left")
    for variable, shares in estimate.marginals.items():
        if in_columns:
            likeliest = max(shares.values())
            cells = [
                Text(f"{shares[value]:.5f}", "bold" if shares[value] == likeliest else "")
                if value in shares
                else ""
                for value in values
            ]
        else:
            cells = [Text(printable(_in_words(shares)))]
        table.add_row(Text(printable(variable)), *cells)
    console.print(Text(_verdict(estimate), "green" if estimate.converged else "yellow"), table)
