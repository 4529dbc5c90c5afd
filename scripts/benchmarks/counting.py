"""Counts and samples beside other counters and samplers: `python -m scripts.benchmarks.counting PEERS`.

Ganak and ApproxMC must print `c s exact arb int N` and `c s log10-estimate X`. UniGen and CMSGen get the
number of samples as `{limit}`, and must print each as `v` lines.
"""

import math
import re
import secrets
import tempfile
from decimal import Decimal
from pathlib import Path
from statistics import median

import click
import numpy as np

import pmp_cli
from scripts.benchmarks.commands import fill, read_peers
from scripts.benchmarks.instances import Files, Row, chosen, random_row
from scripts.benchmarks.measure import measure
from scripts.markdown_table import markdown_table

LIMIT, SAMPLES, SAMPLING_LIMIT = 10, 100, 30
EXACT = re.compile(rb"^c s exact arb int (\d+)", re.M)
ESTIMATE = re.compile(rb"^c s log10-estimate (\S+)", re.M)


def exact_counts(solvers: dict[str, str], row: Row, files: int, stem: Path) -> list[list[object]]:
    counts: dict[str, list[Decimal | None]] = {name: [] for name in solvers}
    seconds = dict.fromkeys(solvers, 0.0)
    for instance in chosen([row], files, [])[0]:
        file, _ = instance.prepare(stem, False)
        for name, template in solvers.items():
            run = measure(fill(template, file, None, LIMIT), LIMIT)
            found = EXACT.search(run.stdout)
            counts[name].append(found and Decimal(found[1].decode()))
            seconds[name] += run.seconds if found else 2 * LIMIT
            click.echo(f"{instance.name}: {name} {found and found[1][:20]!r} {run.seconds:.2f} s", err=True)
    disputed = sum(len(set(column) - {None}) > 1 for column in zip(*counts.values(), strict=True))
    return [
        [
            row.label,
            name,
            f"{len(own) - own.count(None)}/{len(own)}",
            f"{seconds[name] / len(own):.3g}",
            disputed,
        ]
        for name, own in counts.items()
    ]


def estimates(solvers: dict[str, str], file: Path) -> list[list[object]]:
    """Against `pmp`'s exact count."""
    errors: dict[str, list[float]] = {name: [] for name in solvers}
    seconds: dict[str, list[float]] = {name: [] for name in solvers}
    for family in ("60:1", "60:2", "60:3", "70:2.5", "80:3", "90:3", "100:3"):
        _generate(f"ksat:3:{family}", file)
        exact = pmp_cli.count(file, "exact").log10
        for name, template in solvers.items():
            run = measure(fill(template, file, None, LIMIT), LIMIT)
            found = ESTIMATE.search(run.stdout)
            errors[name].append(abs(float(found[1]) / exact - 1) if found and exact else math.inf)
            seconds[name].append(run.seconds)
    return [[name, f"{median(errors[name]):.2%}", f"{median(seconds[name]):.2g}"] for name in solvers]


def samples(solvers: dict[str, str], file: Path) -> list[list[object]]:
    _generate("ksat:3:10000:3.5", file)
    graph = pmp_cli.read(file)
    beliefs = np.array([row["true"] for row in pmp_cli.marginals(graph, "bp").marginals.values()])
    rows: list[list[object]] = []
    for name, template in solvers.items():
        run = measure(fill(template, file, None, SAMPLES), SAMPLING_LIMIT)
        words = np.array(b" ".join(re.findall(rb"^v (.*)", run.stdout, re.M)).split(), int)
        literals = words[words != 0]
        if run.timed_out or len(literals) != SAMPLES * graph.variables:
            rows.append([name, f"over {SAMPLING_LIMIT}", ""])
            continue
        drawn = (literals.reshape(SAMPLES, -1) > 0).astype(np.int64)
        valid = not any(any(graph.violations(values)) for values in drawn)
        distance = np.sqrt(np.mean((drawn.mean(axis=0) - beliefs) ** 2))
        rows.append([name, f"{run.seconds:.2g}", f"{distance:.3f}" if valid else "WRONG"])
    return [*rows, ["Chance alone", "", f"{np.sqrt(np.mean(beliefs * (1 - beliefs)) / SAMPLES):.3f}"]]


def _generate(family: str, file: Path) -> None:
    write = random_row(family).source
    assert callable(write)
    write(secrets.randbelow(10**9), file)


@click.command()
@click.argument("peers", type=Path)
@click.option("--files", default=40, help="Of the satisfiable formulas of the corpus.")
def main(peers: Path, files: int) -> None:
    known = read_peers(peers)

    def beside(own: str, *names: str) -> dict[str, str]:
        return {"`pmp`": f"{{pmp}} {own}", **{name: known[name] for name in names if name in known}}

    with tempfile.TemporaryDirectory() as folder:
        file, row = Path(folder, "formula.cnf"), Row("Classic satisfiable CNF", Files(None, "cnf/*", "SAT"))
        rows = samples(beside("sample {file} -n {limit}", "UniGen", "CMSGen"), file)
        click.echo(markdown_table(["Sampler", "Seconds", "Distance from BP"], rows))
        rows = estimates(beside("count {file} --method bp", "ApproxMC"), file)
        click.echo(markdown_table(["Estimate", "Median error of the logarithm", "Median (s)"], rows))
        rows = exact_counts(beside("count {file} --timeout {limit}", "Ganak"), row, files, file)
        click.echo(markdown_table(["Instances", "Counter", "Exact", "PAR2", "Disputed"], rows))


if __name__ == "__main__":
    main()
