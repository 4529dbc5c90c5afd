"""Our version of the paper's table of random CSPs."""

import math
from contextlib import closing
from pathlib import Path

import click

from pmp_cli.batch import WorkerLost
from pmp_cli.experiments.families import Family
from pmp_cli.experiments.plots import check_plot_path, plot_sweep
from pmp_cli.experiments.run_log import parse_rows
from pmp_cli.experiments.summary import Summary, summarize
from pmp_cli.experiments.sweep import COLUMNS, Cell, Sweep, SweepTask, Trial
from pmp_cli.options import Options
from pmp_cli.result import Status
from scripts.markdown_table import markdown_table
from scripts.paper import figures as paper

SIGNIFICANCE = 0.05
COSTLY = ("4-SAT", "9-COL")  # These get half the instances.

FIGURES = {
    Cell(Family(kind, k, paper.VARIABLES), alpha, method): figures
    for (kind, k, alpha), row in paper.RANDOM.items()
    for method, figures in zip(paper.METHODS, row, strict=True)
    if figures is not None
}


def chance_of_so_few(solved: int, runs: int, their_percent: int) -> float:
    """Fisher's exact test, one-sided: were both rates the same, how often would we solve this few?"""
    their_runs = paper.INSTANCES
    total = solved + their_percent * their_runs // 100
    ways = sum(math.comb(runs, ours) * math.comb(their_runs, total - ours) for ours in range(solved + 1))
    return ways / math.comb(runs + their_runs, total)


def rate_cell(solved: int, runs: int, their_percent: int) -> str:
    rate = f"{solved}/{runs} = {solved / runs:.0%} ({their_percent}%)"
    return f"**{rate}** ▼" if chance_of_so_few(solved, runs, their_percent) < SIGNIFICANCE else rate


def tables(summaries: list[Summary]) -> str:
    rates: dict[tuple[str, float], dict[str, str]] = {}
    sweeps: dict[tuple[str, float], dict[str, str]] = {}
    flags = []
    for summary in summaries:
        family, alpha, method = summary.cell
        percent, iterations = FIGURES[summary.cell]
        rate = rate_cell(summary.solved, summary.runs, percent)
        if (chance := chance_of_so_few(summary.solved, summary.runs, percent)) < SIGNIFICANCE:
            flags.append(f"- ▼ {family.problem} at {alpha:g}, `{method}`: p = {chance:.2g}\n")
        ours, theirs = ("–" if mean is None else f"{mean:,.0f}" for mean in (summary.iterations, iterations))
        rates.setdefault((family.problem, alpha), {})[method] = rate
        sweeps.setdefault((family.problem, alpha), {})[method] = f"{ours} ({theirs})"
    header = ["Problem", "α", *(f"`{method}`" for method in paper.METHODS)]
    first, second = (
        markdown_table(header, ([*at, *(row.get(m, "") for m in paper.METHODS)] for at, row in rows.items()))
        for rows in (rates, sweeps)
    )
    verdict = "".join(flags) or "No rate is significantly below the paper's.\n"
    return (
        f"Instances solved, with the paper's rate in parentheses. ▼ marks a rate below the paper's at "
        f"p < {SIGNIFICANCE} (Fisher's exact test, one-sided).\n\n{first}\n{verdict}\n"
        f"Mean sweeps of the successful attempt, with the paper's in parentheses.\n\n{second}"
    )


def _ran_out_of_time(run: Trial) -> bool:
    settings = dict(word.split("=") for word in run.settings.split())
    return run.status is Status.UNSATISFIED and run.seconds >= float(settings.get("timeout", math.inf))


def _report(task: SweepTask, outcome: Trial | WorkerLost) -> None:
    family, alpha, method = task.cell
    what = f"{outcome.status} {outcome.seconds:.1f} s" if isinstance(outcome, Trial) else str(outcome)
    click.echo(f"{family.problem} {alpha:g} {method}, seed {task.options.seed}: {what}", err=True)


@click.command("random")
@click.argument("csv")
@click.option("--instances", default=20, show_default=True, help="A cell; half as many for 4-SAT and 9-COL.")
@click.option("--problem", "problems", multiple=True, help="Only these, such as 3-COL.")
@click.option("--method", "methods", multiple=True, type=click.Choice(paper.METHODS), help="Only these.")
@click.option("--timeout", type=float, help="Seconds a run. The paper's protocol has no such cap.")
@click.option("--jobs", default=1, show_default=True)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--report-only", is_flag=True, help="Run nothing: report what CSV holds.")
@click.option("--plot", type=click.Path(path_type=Path))
def command(
    csv: str,
    instances: int,
    problems: tuple[str, ...],
    methods: tuple[str, ...],
    timeout: float | None,
    jobs: int,
    scheduler: str | None,
    report_only: bool,
    plot: Path | None,
) -> None:
    """Random k-SAT and coloring at N = 5000 under `paper-random`, recorded in CSV and resumed from it."""
    cells = {
        cell: (instances + 1) // 2 if cell.family.problem in COSTLY else instances
        for cell in FIGURES
        if (not problems or cell.family.problem in problems) and (not methods or cell.method in methods)
    }
    if not cells:
        raise click.UsageError("the table has no such cell")
    if plot is not None:
        check_plot_path(plot)
    options = Options(preset="paper-random", timeout=timeout, jobs=jobs)
    if report_only:
        runs = [run for run in read_runs(csv) if run.seed < cells.get(run.cell, 0)]
    else:
        with closing(Sweep(cells, options, csv)) as sweep:
            sweep.run(_report, scheduler)
        runs = sweep.runs
    summaries = summarize(cells, runs)
    click.echo(tables(summaries), nl=False)
    if capped := sum(map(_ran_out_of_time, runs)):
        click.echo(f"\n{capped} of the {len(runs)} runs met the time cap, and count as failures.")
    if plot is not None:
        plot_sweep(summaries, plot)


def read_runs(path: str) -> list[Trial]:
    """Without taking the file's lock, so that a sweep can be watched while it runs."""
    return parse_rows(Path(path).read_bytes(), path, COLUMNS, Trial.from_row)
