"""Time pmp and other solvers on the same instances, one whole process at a time, and check every answer.

\b
  python -m scripts.benchmarks measure --peers peers.toml
  python -m scripts.benchmarks tables
  python -m scripts.benchmarks run runs.csv --family ksat:3:5000:4.2 --peer 'kissat=kissat -q {file}'
  python -m scripts.benchmarks run costs.csv --corpus 'maxsat/*' --optimize --pmp 'one=--timeout {limit}'

Standard error is a terminal, so pmp draws its progress. Solvers print `s` and `v` lines.
The exit code is 1 if any answer was wrong or any solver crashed.
"""

import sys
from collections.abc import Callable
from contextlib import closing
from fnmatch import fnmatchcase
from pathlib import Path

import click

from pmp_cli.errors import InputError, PmpError
from pmp_cli.experiments.plots import check_plot_path
from pmp_cli.experiments.run_log import RunLog
from pmp_cli.passing.gpu import card
from scripts.benchmarks import pages, tables
from scripts.benchmarks.charts import plot_cactus
from scripts.benchmarks.commands import read_peers, templates, without_folders
from scripts.benchmarks.instances import Files, Row, random_row
from scripts.benchmarks.records import Record, flags, load
from scripts.benchmarks.runner import Plan, run_plan
from scripts.benchmarks.suites import SUITES

SECONDS = click.FloatRange(0, min_open=True)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


def show(records: list[Record], table: Callable[[list[Record]], str] | None = None) -> bool:
    """Print their table and their faults, and tell whether there are any."""
    table = table or (tables.optima if any(record.cost for record in records) else tables.times)
    faults = flags(records)
    click.echo(table(records) + "".join(f"- {line}\n" for line in faults), nl=False)
    return bool(faults)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command("measure", epilog=f"The tables are {', '.join(SUITES)}.")
@click.argument("names", nargs=-1, type=click.Choice(list(SUITES)), metavar="[TABLE]...")
@click.option("--peers", type=FILE, envvar="PMP_PEERS", help='Lines of NAME = "COMMAND {file}".')
@click.option("--results", type=FOLDER, help="A folder in place of docs/results.")
@click.option("--instances", type=click.IntRange(1), help="For each row.")
@click.option("--limit", type=SECONDS, help="Seconds for each run.")
@click.option("--rows", "pattern", default="*", metavar="PATTERN", help="Only those with such a label.")
@click.option("--without", multiple=True, metavar="NAME", help="Leave out this solver.")
@click.option("--extra", multiple=True, metavar="NAME", help="One more solver, which the docs do not show.")
def measure_command(
    names: tuple[str, ...],
    peers: Path | None,
    results: Path | None,
    instances: int | None,
    limit: float | None,
    pattern: str,
    without: tuple[str, ...],
    extra: tuple[str, ...],
) -> None:
    """Do the runs that the saved results of these tables lack, or of all."""
    if extra and results is None:
        raise click.UsageError("an --extra solver needs a folder for its --results")
    folder, commands = results or pages.ROOT / pages.RESULTS, read_peers(peers) if peers else {}
    folder.mkdir(parents=True, exist_ok=True)
    faulty = False
    for name in names or SUITES:
        suite = SUITES[name]
        if suite.needs_gpu and not card.installed():
            click.echo(f"{name}: skipping this table, which needs the extra gpu and a card", err=True)
            continue
        known = commands | suite.variants
        needed = {*suite.published, *extra, *["checker"] * suite.checked} - {*without}
        for absent in sorted(needed - known.keys()):
            click.echo(f"{name}: skipping {absent}, for which --peers gives no command", err=True)
        solvers = {solver: known[solver] for solver in needed & known.keys()}
        rows = [
            row._replace(solvers=tuple(filter(solvers.get, (*(row.solvers or suite.solvers), *extra))))
            for row in suite.rows
            if fnmatchcase(row.label, pattern)
        ]
        sizes, optimize = (limit or suite.limit, instances or suite.instances), "--optimize" in suite.options
        plan = Plan(rows, solvers, *sizes, optimize, suite.batch, solvers.get("checker"), suite.judge)
        faulty |= show(run_plan(plan, folder / f"{name}.csv"), suite.table)
    sys.exit(faulty)


@main.command("tables")
@click.option("--take", type=FOLDER, help="First save this folder's results, less those of extra solvers.")
def tables_command(take: Path | None) -> None:
    """Rebuild the tables and plots of the docs from the saved results."""
    for name, suite in SUITES.items():
        if records := take and load(take.glob(f"{name}.csv")):
            csv = pages.ROOT / pages.RESULTS / f"{name}.csv"
            csv.parent.mkdir(exist_ok=True)
            csv.unlink(missing_ok=True)
            with closing(RunLog(str(csv), Record._fields)) as log:
                log.read(dict)
                for record in records:
                    if record.solver in suite.published:
                        log.append(record._replace(command=without_folders(record.command))._asdict())
    pages.rebuild(pages.ROOT)


@main.command()
@click.argument("csv", type=click.Path(path_type=Path))
@click.option("--family", "families", multiple=True, metavar="KIND:K:N:ALPHA", help="ksat or coloring.")
@click.option("--corpus", "selections", multiple=True, metavar="GLOB[,GLOB]", help="Paths in index.tsv.")
@click.option("--instances", type=click.IntRange(1), help="For each (default: 10 of a family, or all files).")
@click.option("--status", type=click.Choice(["SAT", "UNSAT", "unknown", "any"]), default="any")
@click.option("--as-published", is_flag=True, help="Do not rewrite DIMACS files in a form that all read.")
@click.option("--limit", type=SECONDS, default=10.0, show_default=True, help="Seconds.")
@click.option("--optimize", is_flag=True, help="Compare costs. A peer given {limit} keeps it itself.")
@click.option("--pmp", "variants", multiple=True, metavar="NAME=OPTIONS", help="In place of plain pmp.")
@click.option("--no-pmp", is_flag=True, help="Run the peers alone.")
@click.option(
    "--peer", "peers", multiple=True, metavar="NAME=COMMAND", help="With {file}, {colors}, {limit}."
)
@click.option("--checker", metavar="COMMAND", help="Reads pmp's answer: 0 is valid, and 2 cannot be judged.")
def run(
    csv: Path,
    families: tuple[str, ...],
    selections: tuple[str, ...],
    instances: int | None,
    status: str,
    as_published: bool,
    limit: float,
    optimize: bool,
    variants: tuple[str, ...],
    no_pmp: bool,
    peers: tuple[str, ...],
    checker: str | None,
) -> None:
    """Compare any solvers on any instances: add to CSV the runs that it lacks, and print its table."""
    own = tuple(variant + " --optimize" * optimize for variant in variants or ("pmp=",))
    solvers = templates(() if no_pmp else own, peers)
    if not solvers or not (families or selections):
        raise click.UsageError("give at least one solver, and a --family or a --corpus")
    files = [Row(patterns, Files(None, patterns, status, as_published)) for patterns in selections]
    for rows, count in (map(random_row, families), instances or 10), (files, instances):
        named = [row._replace(solvers=tuple(solvers)) for row in rows]
        records = run_plan(Plan(named, solvers, limit, count, optimize, checker=checker), csv)
    sys.exit(show(records))


@main.command()
@click.argument("csvs", nargs=-1, required=True, type=FILE)
@click.option("--plot", type=click.Path(path_type=Path), help="Draw a cactus plot there.")
def report(csvs: tuple[Path, ...], plot: Path | None) -> None:
    """Print the runs of these files as one table."""
    if not (records := load(csvs)):
        raise InputError("there are no runs to report")
    if plot is not None:
        check_plot_path(plot)
        plot_cactus(records, plot)
    sys.exit(show(records))


if __name__ == "__main__":
    try:
        main()
    except (PmpError, OSError) as error:
        sys.exit(f"benchmark: {error}")
