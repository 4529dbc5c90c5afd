"""Optimize the files of a collection, and set each cost beside the one that its index gives.

\b
  PMP_CORPUS=FOLDER python -m scripts.benchmarks.costs 'maxsat/*' --checker 'CHECKER {file}'
  python -m scripts.benchmarks.costs 'cop/*' --limit 9 --pmp 'one=--timeout 8' --pmp 'two=-j 2 --timeout 5'

Each solver gets SIGTERM at the limit, and its answer is what it has printed a second later. The exit code is
1 if any answer was wrong.
"""

import re
import subprocess
import sys
from typing import NamedTuple

import click

from pmp_cli import Options, read
from pmp_cli.answers.reading import Mismatch, read_claims, values_of
from pmp_cli.driver.inputs import with_objective
from pmp_cli.errors import PmpError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import Objective
from scripts import corpus
from scripts.benchmarks.commands import fill, templates
from scripts.benchmarks.measure import measure
from scripts.benchmarks.verdicts import CHECKER_CANNOT_JUDGE
from scripts.markdown_table import markdown_table

PROVED = re.compile(rb"^(\x1b\[[0-9;]*m)?s OPTIMUM", re.MULTILINE)


class Outcome(NamedTuple):
    cost: int | None = None
    proved: bool = False
    fault: str = ""


def outcome_of(answer: bytes, graph: FactorGraph, objective: Objective, checker: list[str] | None) -> Outcome:
    """The cost is computed from the solution, never taken from an `o` line."""
    try:
        claims = [claim for claim in read_claims(answer) if claim.offers_solution]
        if not claims:
            return Outcome()
        values = values_of(claims[-1], graph)
    except (Mismatch, PmpError) as error:
        return Outcome(fault=str(error))
    if violation := next(graph.violations(values), None):
        return Outcome(fault=violation)
    if checker is not None:
        verdict = subprocess.run(checker, input=answer, capture_output=True)
        if verdict.returncode not in (0, CHECKER_CANNOT_JUDGE):
            return Outcome(fault="the outside checker rejects it")
    return Outcome(objective.reported(objective.cost(values)), bool(PROVED.search(answer)))


def _beats(objective: Objective, cost: int | None, other: int | None) -> bool:
    return cost is not None and (other is None or objective.better(cost, other))


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, required=True)
@click.option("--limit", default=5.0, show_default=True, help="Seconds.")
@click.option("--pmp", "variants", multiple=True, metavar="NAME=OPTIONS", help="In place of plain pmp.")
@click.option("--peer", "peers", multiple=True, metavar="NAME=COMMAND", help="With {file} and {limit}.")
@click.option(
    "--checker", metavar="COMMAND", help="Reads pmp's answer; exits 0 if valid, 2 if it cannot judge."
)
def main(
    patterns: tuple[str, ...],
    limit: float,
    variants: tuple[str, ...],
    peers: tuple[str, ...],
    checker: str | None,
) -> None:
    solvers = templates(tuple(f"{variant} --optimize" for variant in variants or ("pmp=",)), peers)
    tallies = {name: [0] * 5 for name in solvers}
    entries, faults = corpus.select(patterns), []
    for entry in entries:
        graph, objective = with_objective(read(entry.path), Options(optimize=True))
        if objective is None:
            raise click.UsageError(f"{entry.name} has no objective")
        costs: list[int | None] = []
        for name, template in solvers.items():
            run = measure(fill(template, entry.path, None, limit), limit, terminal=True)
            outside = fill(checker, entry.path, None, limit) if checker and "{pmp}" in template else None
            cost, proved, fault = outcome_of(run.stdout, graph, objective, outside)
            behind = cost is None or (entry.cost is not None and objective.better(entry.cost, cost))
            ahead = not behind and cost != entry.cost
            if fault or (proved and behind):
                faults.append(f"- WRONG: {name} on {entry.name}: {fault or 'the index has a better cost'}")
            costs.append(cost)
            wins, loses = _beats(objective, cost, costs[0]), _beats(objective, costs[0], cost)
            for column, counts in enumerate((not behind, ahead, proved and not run.timed_out, wins, loses)):
                tallies[name][column] += counts
            shown = f"{cost}{' proved' if proved else ''} against {entry.cost}, {run.seconds:.2f} s"
            click.echo(f"{entry.name}: {name} {shown}", err=True)
    header = ["Solver", "Files", "The indexed cost or better", "Better", "Proved", "Beats the first", "Loses"]
    rows = [[name, *map(str, (len(entries), *tally))] for name, tally in tallies.items()]
    click.echo(markdown_table(header, rows) + "\n".join(faults))
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
