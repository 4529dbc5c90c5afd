"""How many unsatisfiable public files `pmp explain` explains in time, beside PySAT's MUSX for CNF.

\b
  python -m scripts.benchmarks.explain --results explain.csv 'cnf/*' 'xcsp*'

Each run is a whole process, and one runs at a time. A row is added to the results as each ends, and runs
that are there already are not repeated. A file counts as explained if a minimal set was printed within the
limit. MUSX runs with its defaults, on a plain copy of the formula, since its reader takes fewer dialects.
"""

import csv
import json
import sys
import tempfile
from pathlib import Path
from statistics import median

import click

import pmp_cli
from pmp_cli.formats.writers import to_dimacs
from scripts import corpus
from scripts.benchmarks.measure import measure, pmp_command
from scripts.markdown_table import markdown_table

COLUMNS = ("file", "solver", "limit", "explained", "seconds", "size")
Row = dict[str, str]


def run_pmp(path: Path, limit: float) -> tuple[float, int | None]:
    """The seconds, and the size of a minimal set if there was one."""
    run = measure(pmp_command("explain", str(path), "--format", "json"), limit)
    answer = {} if run.timed_out or run.code else json.loads(run.stdout)
    return run.seconds, len(answer["constraints"]) if answer.get("minimal") else None


def run_musx(path: Path, limit: float) -> tuple[float, int | None]:
    with tempfile.TemporaryDirectory(prefix="pmp-explain-") as folder:
        plain = Path(folder, "formula.cnf")
        plain.write_bytes(b"".join(to_dimacs(pmp_cli.read(path))))
        run = measure([sys.executable, "-m", "pysat.examples.musx", str(plain)], limit)
    sets = [line.split()[1:-1] for line in run.stdout.splitlines() if line.startswith(b"v ")]
    if not (sets or run.timed_out):
        raise SystemExit(f"MUSX failed on {path}: {run.stderr.decode(errors='replace')[-300:]}")
    return run.seconds, None if run.timed_out else len(sets[0])


def kind_of(name: str) -> str:
    return "CNF" if ".cnf" in name else "XCSP"


def table(rows: list[Row]) -> str:
    lines = []
    for kind, solver in sorted({(kind_of(row["file"]), row["solver"]) for row in rows}):
        own = [row for row in rows if (kind_of(row["file"]), row["solver"]) == (kind, solver)]
        sizes = [int(row["size"]) for row in own if row["explained"] == "1"]
        seconds = median(float(row["seconds"]) for row in own)
        lines.append(
            [kind, solver, len(own), len(sizes), f"{seconds:.2f}", f"{median(sizes):g}" if sizes else ""]
        )
    return markdown_table(["Format", "Solver", "Files", "Explained", "Median seconds", "Median size"], lines)


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1)
@click.option("--results", required=True, type=Path, help="The CSV file. Without patterns, it is only shown.")
@click.option("--limit", default=10.0, show_default=True, help="Seconds for each run.")
def main(patterns: tuple[str, ...], results: Path, limit: float) -> None:
    saved = results.read_text().splitlines() if results.exists() else []
    rows = [row for row in csv.DictReader(saved) if float(row["limit"]) == limit]
    done = {(row["file"], row["solver"]) for row in rows}
    entries = [entry for entry in corpus.select(patterns) if entry.status == "UNSAT"] if patterns else []
    with results.open("a", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        if not saved:
            writer.writeheader()
        for entry in entries:
            for solver, run in {"pmp": run_pmp, "MUSX": run_musx}.items():
                if (entry.name, solver) not in done and (solver == "pmp" or kind_of(entry.name) == "CNF"):
                    seconds, size = run(entry.path, limit)
                    cells = (
                        entry.name,
                        solver,
                        f"{limit:g}",
                        int(size is not None),
                        f"{seconds:.2f}",
                        size or "",
                    )
                    rows.append(dict(zip(COLUMNS, map(str, cells), strict=True)))
                    writer.writerow(rows[-1])
                    file.flush()
    click.echo(table(rows), nl=False)


if __name__ == "__main__":
    main()
