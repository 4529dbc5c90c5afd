"""Encoded problems side by side: pmp on a family's own form, and every solver on its shuffled clauses.

\b
  python -m scripts.benchmarks.encoded coloring algebra latin --peer 'NAME=SOLVER {file}'
  python -m scripts.benchmarks.encoded graphs --peer 'NAME=SOLVER {file} {limit}'

A cell has the seconds or the cost for each seed. The exit code is 1 if any answer was wrong.
"""

import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import click

from pmp_cli import read
from pmp_cli.experiments.encodings import AT_MOST_ONE
from scripts.benchmarks.commands import fill, templates
from scripts.benchmarks.maxsat import peer_outcome
from scripts.benchmarks.measure import measure, pmp_command
from scripts.benchmarks.verdicts import judge
from scripts.markdown_table import markdown_table


class Case(NamedTuple):
    family: str  # The arguments of `pmp generate`.
    encoding: str
    limit: float
    colors: int | None = None


COLORINGS = ((3, 4.6), (4, 8.7), (5, 13.2), (9, 34.1))
SUITES = {
    "coloring": [
        Case(f"coloring -n 5000 --alpha {degree}", encoding, 10, colors)
        for colors, degree in COLORINGS
        for encoding in ("native", *AT_MOST_ONE, "multivalued")
    ],
    "algebra": [
        *(Case("pigeonhole -n 25", encoding, 5) for encoding in AT_MOST_ONE),
        Case("xorsat -n 5000 --alpha 0.9", "clauses", 5),
        Case("xorsat -n 5000 --alpha 0.95", "clauses", 5),
    ],
    "latin": [Case(f"latin -n {n}", form, 30) for n in (35, 40, 45, 50) for form in ("native", "pairwise")],
    "graphs": [
        Case(f"{family} -n {n} --degree {degree}", "clauses", limit)
        for n in (10_000, 1_000_000)
        for family in ("maxcut", "independent-set")
        for degree in (3, 20)
        for limit in (10, 60)
    ],
}


def run_case(case: Case, seed: int, solvers: dict[str, str], path: Path) -> list[str]:
    """What each solver reaches. Only the first, pmp, gets a native form."""
    native = case.encoding == "native"
    arguments = [*case.family.split(), "--seed", str(seed), "--encoding", case.encoding, "-o", str(path)]
    arguments += ["-k", str(case.colors)] if case.colors and not native else []
    subprocess.run(pmp_command("generate", *arguments), check=True)
    graph, colors, cells = read(path), case.colors if native else None, []
    for template in list(solvers.values())[: 1 if native else None]:
        run = measure(fill(template, path, colors, case.limit), case.limit)
        if graph.format == "wcnf":
            cost, _, fault = peer_outcome(run.stdout, graph, None)
            cells.append(f"WRONG: {fault}" if fault else "no" if cost is None else str(cost))
        else:
            status = "SAT" if case.family.startswith("latin") else ""
            outcome, note = judge(run, graph.with_colors(colors) if colors else graph, status, None)
            failure = f"WRONG: {note}" if outcome in ("wrong", "crash") else "no"
            cells.append(f"{run.seconds:.2f}" if outcome in ("solved", "unsatisfiable") else failure)
    return cells + [""] * (len(solvers) - len(cells))


@click.command(help=__doc__)
@click.argument("suites", nargs=-1, required=True, type=click.Choice(list(SUITES)))
@click.option("--seed", "seeds", multiple=True, default=[1], show_default=True, help="Of the instances.")
@click.option("--match", default="*", metavar="PATTERN", help="Only the rows whose first cell fits this.")
@click.option("--limit", type=float, help="Seconds, in place of each row's own.")
@click.option("--peer", "peers", multiple=True, metavar="NAME=COMMAND", help="With {file} and {limit}.")
def main(
    suites: tuple[str, ...], seeds: tuple[int, ...], match: str, limit: float | None, peers: tuple[str, ...]
) -> None:
    solvers, rows = templates(("pmp=--timeout {limit}",), peers), []
    for case in (case for suite in suites for case in SUITES[suite]):
        name = f"{case.family}{f' -k {case.colors}' * bool(case.colors)}, {case.encoding}, {case.limit:g} s"
        if fnmatch(name, match):
            case = case._replace(limit=limit or case.limit)
            with tempfile.TemporaryDirectory(prefix="pmp-benchmark-") as folder:
                runs = [run_case(case, seed, solvers, Path(folder, "instance")) for seed in seeds]
            name = f"{name.rpartition(', ')[0]}, {case.limit:g} s"
            rows.append([name, *(", ".join(filter(None, cells)) for cells in zip(*runs, strict=True))])
            click.echo(" | ".join(rows[-1]), err=True)
    click.echo(markdown_table(["Instance", *solvers], rows), nl=False)
    sys.exit(any("WRONG" in cell for row in rows for cell in row))


if __name__ == "__main__":
    main()
