"""Leave out each subsolver in turn, or retune a piece of machinery, and count what is lost.

\b
  python -m scripts.benchmarks.ablation runs.jsonl
  python -m scripts.benchmarks.ablation runs.jsonl --tuning 'no pilot=decision.passing.piloted_sweep=1e99'

A subsolver is left out only where it has improved the solution or the bound in the plain run, since elsewhere
its absence can only give the others more time. Runs that the file has already are not repeated.
"""

import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import click

from pmp_cli.catalog import SUBSOLVERS
from pmp_cli.tuning import VARIABLE
from scripts.benchmarks import suites
from scripts.benchmarks.instances import Files, Instance, Row, chosen, generated, random_maxsat, random_row
from scripts.benchmarks.measure import measure, pmp_command

Run = dict[str, Any]
PLAIN = ""
LATE_SECONDS = 30  # Past its own timeout, until a run is stopped.

FAMILIES = [
    *map(random_row, ("ksat:3:50000:4.2", "ksat:5:5000:19.5", "coloring:3:20000:4.6", "coloring:9:2000:33")),
    Row("Latin square", generated("latin -n 36")),
    Row("XORSAT", generated("xorsat -n 5000 --alpha 0.9")),
    Row("Max-Cut", generated("maxcut -n 10000")),
    Row("Weighted MAX-3-SAT", random_maxsat(3, 20_000, 5, 100)),
    Row("Small weighted MAX-3-SAT", random_maxsat(3, 1000, 8, 100)),
    *suites.SCHEDULES[1::2],
]
COLLECTIONS = [
    Row("Classic CNF", Files(None, "cnf/*")),
    Row("Industrial CNF", Files("applications", "cnf/*")),
    Row("Classic graphs", Files(None, "col/*.col")),
    Row("Large graphs", Files("applications", "col/*")),
    Row("MaxSAT", Files("applications", "maxsat/*")),
    Row("XCSP3", Files("applications", "xcsp3/csp/*")),
    Row("XCSP3 with an objective", Files("models", "cop/*")),
]


def solved(file: Path, options: list[str], limit: float, tuning: str = "") -> Run:
    command = pmp_command("solve", str(file), "--format=json", "--stats", f"--timeout={limit}", *options)
    run = measure(["env", f"{VARIABLE}={tuning}", *command], limit + LATE_SECONDS)
    answer = json.loads(run.stdout)
    efforts = (answer["statistics"] or {}).get("subsolvers", [])
    return {
        "found": answer["status"] in ("satisfiable", "unsatisfiable"),
        "proved": answer["status"] == "unsatisfiable" or bool(answer["optimal"]),
        "cost": answer["cost"],
        "seconds": answer["seconds"],
        "contributors": [effort["name"] for effort in efforts if effort["solutions"] or effort["bounds"]],
    }


def runs_of(instance: Instance, done: dict[str, Run], limit: float, tunings: dict[str, str]) -> Iterator[Run]:
    """Those that are not `done`, each with its `variant`."""
    with tempfile.TemporaryDirectory() as folder:
        file, problem = instance.prepare(Path(folder, "instance"), optimize=False)
        maximize = bool(problem.graph and problem.graph.objective and problem.graph.objective.maximize)
        colors = [f"-k{instance.row.colors}"] if instance.row.colors else []
        if (plain := done.get(PLAIN)) is None:
            plain = solved(file, colors, limit) | {"variant": PLAIN, "maximize": maximize}
            yield plain
        for name in plain["contributors"]:
            if name not in done:
                yield solved(file, [*colors, f"--without={name}"], limit) | {"variant": name}
        for name, tuning in tunings.items():
            if name not in done:
                yield solved(file, colors, limit, tuning) | {"variant": name}


def losses(plain: Run, other: Run) -> tuple[bool, bool, bool, bool]:
    """Whether the other run has lost the answer, the proof of an optimum, some cost, or half of the speed."""
    answer = plain["found"] and not other["found"]
    both_cost = plain["cost"] is not None and other["cost"] is not None
    cost = both_cost and (
        other["cost"] < plain["cost"] if plain["maximize"] else other["cost"] > plain["cost"]
    )
    proof = both_cost and plain["proved"] and not other["proved"]
    slower = other["seconds"] > 2 * plain["seconds"] + 0.1
    return answer, proof, cost, slower and not (answer or proof or cost)


def table(instances: list[dict[str, Run]]) -> str:
    lost: dict[str, list[tuple[bool, ...]]] = {name: [] for name in SUBSOLVERS}
    for runs in instances:
        for variant in runs.keys() - {PLAIN}:
            lost.setdefault(variant, []).append(losses(runs[PLAIN], runs[variant]))
    lines = [
        f"| Left out | Tried, of {len(instances)} | No answer | No proof | Worse cost | Only twice as slow |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for variant, rows in sorted(lost.items()):
        counts = " | ".join(str(sum(row[kind] for row in rows)) for kind in range(4))
        lines.append(f"| `{variant}` | {len(rows)} | {counts} |")
    return "\n".join(lines)


@click.command(help=__doc__)
@click.argument("results", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--limit", type=float, default=2, show_default=True, help="Seconds for each run.")
@click.option("--files", type=int, default=20, show_default=True, help="Of each collection.")
@click.option("--seeds", type=int, default=2, show_default=True, help="Of each generated family.")
@click.option("--rows", "pattern", default="*", metavar="PATTERN", help="Only those with such a label.")
@click.option("--tuning", "tunings", multiple=True, metavar="NAME=SETTINGS", help="A further variant.")
def main(results: Path, limit: float, files: int, seeds: int, pattern: str, tunings: tuple[str, ...]) -> None:
    done: dict[tuple[str, str], dict[str, Run]] = defaultdict(dict)
    for run in map(json.loads, results.read_text().splitlines() if results.exists() else ()):
        done[run["row"], run["instance"]][run["variant"]] = run
    variants = dict(tuning.partition("=")[::2] for tuning in tunings)
    for rows, count in (FAMILIES, seeds), (COLLECTIONS, files):
        wanted = [row for row in rows if fnmatchcase(row.label, pattern)]
        for instance in (one for own in chosen(wanted, count, list(done)) for one in own):
            runs = done[instance.row.label, instance.name]
            for run in runs_of(instance, runs, limit, variants):
                runs[run["variant"]] = run
                with results.open("a") as file:
                    print(json.dumps({"row": instance.row.label, "instance": instance.name} | run), file=file)
    click.echo(table(list(done.values())))


if __name__ == "__main__":
    main()
