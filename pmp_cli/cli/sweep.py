"""`pmp sweep`."""

from __future__ import annotations

import math
import os
import time
from contextlib import ExitStack, closing
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from pmp_cli.answers.output import Output
from pmp_cli.batch import WorkerLost
from pmp_cli.cli import parameters
from pmp_cli.cli.printing import complain, say, terminal_console, warn
from pmp_cli.cli.signals import interruption
from pmp_cli.experiments.families import KINDS, Family
from pmp_cli.experiments.plots import check_plot_path, image, sweep_figure
from pmp_cli.experiments.summary import Summary, summarize
from pmp_cli.experiments.sweep import Cell, Sweep, SweepTask, Trial
from pmp_cli.options import SPECS, Options
from pmp_cli.stopping import stop_when

if TYPE_CHECKING:
    from rich.progress import Progress

MOST_DENSITIES = 10_000
SLOW_SECONDS = 2  # Without a result, until it says how long the rest may take.

EXAMPLES = """\b
Examples:
  pmp sweep ksat -k 3 -n 1000 --alpha 3.9:4.3:0.1 --method pbp,psp
  pmp sweep coloring -k 3 -n 5000 --alpha 4.4,4.5,4.6 --timeout 10 -o runs.csv --plot runs.png

\b
Exit codes: 0 every run was done, solved or not; 2 bad usage, or a run was lost.
"""


def _densities(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[float]:
    """Ranges step in decimal, so that 4.1:4.3:0.1 ends at exactly the 4.3 that a user would type."""
    densities: set[float] = set()
    for item in ",".join(texts).split(","):
        try:
            numbers = [Decimal(part) for part in item.split(":")]
            first, last, step = numbers if len(numbers) > 1 else (*numbers, *numbers, Decimal(1))
            count = int((last - first) / step) + 1 if step > 0 and last >= first else 0
        except (ArithmeticError, ValueError):
            count = 0
        if not 0 < count <= MOST_DENSITIES:
            expected = f"a number, or FIRST:LAST:STEP rising in up to {MOST_DENSITIES:,} steps"
            raise click.BadParameter(f"{item!r} is not {expected}")
        densities.update(float(first + index * step) for index in range(count))
    return sorted(densities)


def _methods(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[str]:
    names = (SPECS["method"].validate("--method", name.strip()) for name in ",".join(texts).split(","))
    return list(dict.fromkeys(map(str, names)))


@click.command("sweep", epilog=EXAMPLES, short_help="Measure success rate and cost against density.")
@click.argument("kind", metavar="ksat|coloring", type=click.Choice(KINDS, case_sensitive=False))
@click.option(
    "-k", "--colors", "--colours", "k", default=3, metavar="K", help="Clause length, or colors (default 3)."
)
@click.option("-n", type=int, required=True, metavar="N", help="Variables or vertices.")
@click.option(
    "--alpha",
    "densities",
    multiple=True,
    required=True,
    callback=_densities,
    metavar="LIST",
    help="Densities: 4.1,4.2 or FIRST:LAST:STEP.",
)
@click.option(
    "--method",
    "methods",
    multiple=True,
    default=[Options.method],
    callback=_methods,
    metavar="LIST",
    help="Methods to compare, such as pbp,psp (default auto).",
)
@click.option(
    "--instances", type=click.IntRange(1), default=20, metavar="N", help="For each density (default 20)."
)
@click.option("--planted", is_flag=True, help="Hide a solution in each instance.")
@click.option("--entropy", is_flag=True, help="Estimate entropy and complexity in place of solving.")
@click.option("-o", "--output", type=parameters.PATH, help="Add each run to this CSV, and resume from it.")
@click.option("--plot", type=parameters.PATH, help="Draw the results in a .png, .svg or .pdf file.")
@parameters.search_options(
    *(name for name in SPECS if name not in ("method", "colors", "optima", "coloring", "problem", "target")),
    seed="Seed of the first instance; the others count up from it (default 0).",
    jobs="Runs at a time, each on one core (default 1).",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
@click.option("-v", "--verbose", is_flag=True, help="Print a line for each run.")
def command(
    kind: str,
    k: int,
    n: int,
    densities: list[float],
    methods: list[str],
    instances: int,
    planted: bool,
    entropy: bool,
    output: str | None,
    plot: str | None,
    scheduler: str | None,
    quiet: bool,
    verbose: bool,
    **search: Any,
) -> int:
    """Solve generated instances at each density with each method, and print a table of the results."""
    if output == "-":
        raise click.UsageError("-o needs a file, since the table goes to standard output")
    family = Family(kind, k, n, planted)
    cells = {Cell(family, alpha, method): instances for alpha in densities for method in methods}
    with ExitStack() as stack:
        picture = None
        if plot is not None:
            check_plot_path(plot)
            parameters.refuse_overwriting(plot, outputs=[output])
            picture = stack.enter_context(closing(Output(plot)))
        options = Options(**parameters.given(search))
        if entropy:
            from pmp_cli.cli.entropy import sweep_entropy

            return sweep_entropy(family, densities, instances, options, scheduler, output, picture)
        sweep = stack.enter_context(closing(Sweep(cells, options, output)))
        try:
            _run(sweep, scheduler, quiet, verbose)
        finally:  # An interrupted sweep still shows what it has.
            if summaries := summarize(cells, sweep.runs):
                _print_table(family, summaries)
        if picture is not None:
            picture.write(image(sweep_figure(summaries), picture.name))
            picture.commit()
    return 0 if len(sweep.runs) == sweep.total else 2


def _run(sweep: Sweep, scheduler: str | None, quiet: bool, verbose: bool) -> None:
    bar = _progress_bar(sweep) if not quiet and os.isatty(2) and os.environ.get("TERM") != "dumb" else None
    forecast, last_report = not quiet and sweep.persists, time.monotonic()

    def report(task: SweepTask, outcome: Trial | WorkerLost) -> None:
        nonlocal last_report
        last_report = time.monotonic()
        place = f"α {task.cell.alpha:g}, {task.cell.method}, seed {task.options.seed}"
        if bar is not None and (verbose or isinstance(outcome, WorkerLost)):
            bar.stop()
        if isinstance(outcome, WorkerLost):
            complain(f"{place}: {outcome}")
        elif verbose:
            say(f"{place}: {outcome.status}, {outcome.iterations} sweeps, {outcome.seconds:.3g} s")
        if bar is not None:
            bar.update(bar.task_ids[0], advance=1, description=place)

    def notify(message: str) -> None:
        if bar is not None:
            bar.stop()
        if not quiet:
            warn(str(scheduler), message)

    def on_tick() -> None:
        nonlocal forecast
        if forecast and time.monotonic() - last_report > SLOW_SECONDS:
            if bar is not None:
                bar.stop()
            say(_forecast(sweep))
            forecast = False
        if bar is not None:
            _show(bar)

    try:
        with stop_when(cancel=interruption):
            sweep.run(report, scheduler, on_tick, notify)
    finally:
        if bar is not None:
            bar.stop()


def _forecast(sweep: Sweep) -> str:
    left = sweep.total - len(sweep.runs)
    minutes = math.ceil(left / sweep.options.jobs)
    return (
        f"pmp: a run that finds no solution can take about a minute, "
        f"so the {left} left may take {minutes} min; --timeout or --method psp would shorten them"
    )


def _progress_bar(sweep: Sweep) -> Progress:
    from rich import progress

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}"),
        console=terminal_console(),
        auto_refresh=False,  # That would take a thread.
        transient=True,
        speed_estimate_period=3600,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=sweep.total, completed=len(sweep.runs))
    return bar


def _show(bar: Progress) -> None:
    if not bar.live.is_started:
        bar.start()
        bar.console.show_cursor()  # Or `kill -9` would leave the shell without one.
    bar.refresh()


def _print_table(family: Family, summaries: list[Summary]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(title=family.title, box=box.SIMPLE_HEAD, show_edge=False)
    for heading in ("α", "method", "solved", "rate", "95% interval", "mean sweeps", "median s"):
        table.add_column(heading, justify="left" if heading == "method" else "right", overflow="fold")
    for summary in summaries:
        low, high = summary.interval
        figures = [f"{summary.solved}/{summary.runs}", f"{summary.rate:.0%}", f"{100 * low:.0f}-{high:.0%}"]
        if summary.refused:
            figures = ["unsupported"]
        elif summary.solved:
            figures += [f"{summary.iterations:,.0f}", f"{summary.seconds:.3f}"]
        table.add_row(f"{summary.cell.alpha:g}", summary.cell.method, *figures)
    console = Console(width=None if os.isatty(1) else 100)
    with console.capture() as capture:
        console.print(table)
    Output().write("".join(f"{line.rstrip()}\n" for line in capture.get().splitlines()).encode())
