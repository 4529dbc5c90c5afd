"""RandCSPBench (github.com/ArtLabBocconi/RandCSPBench, arXiv:2602.18419): its grid and its published figures.

The instances are drawn anew by pmp's generators.
"""

from pathlib import Path
from typing import NamedTuple

from pmp_cli.experiments import plots
from scripts.benchmarks.instances import Row, random_row
from scripts.benchmarks.records import Record, grouped
from scripts.markdown_table import markdown_table

SIZES = (16, 32, 64, 128, 256)
LARGE = 16_384


class Published(NamedTuple):
    family: str
    densities: tuple[float, float, int]  # The first, the step and their number.
    solvable: float  # The share of its test set that any of its algorithms solved, and scores count as 100.
    scores: tuple[float, float, float]  # The best of FMS, of SP or BP decimation, and of the neural networks.
    algorithm: str  # Its best at N = LARGE,
    curve: dict[float, float]  # and the share that this solved there, around the density where it fails.


PUBLISHED = {
    "3-SAT": Published(
        "ksat:3", (3, 0.1, 21), 28656 / 42000, (99.99, 82.28, 92.38), "SP", {4.1: 1, 4.2: 0.97, 4.3: 0}
    ),
    "4-SAT": Published(
        "ksat:4",
        (8, 0.1, 21),
        19806 / 21000,
        (95.21, 60.2, 66.57),
        "SP",
        {9.6: 1, 9.7: 0.89, 9.8: 0.01, 9.9: 0},
    ),
    "3-COL": Published(
        "coloring:3", (3.32, 0.18, 10), 11750 / 20000, (100, 78.47, 92.49), "FMS", {4.4: 1, 4.58: 0, 4.76: 0}
    ),
    "5-COL": Published(
        "coloring:5",
        (9.9, 0.4, 10),
        9184 / 20000,
        (100, 48.17, 73.21),
        "FMS",
        {12.7: 1, 13.1: 0.5575, 13.5: 0},
    ),
}


def small_rows() -> list[Row]:
    return [
        random_row(f"{family}:{n}:{first + step * index:.2f}")
        for family, (first, step, count), *_ in PUBLISHED.values()
        for n in SIZES
        for index in range(count)
    ]


def large_rows() -> list[Row]:
    return [random_row(f"{one.family}:{LARGE}:{alpha}") for one in PUBLISHED.values() for alpha in one.curve]


def scores(records: list[Record]) -> str:
    families = grouped([record._replace(suite=record.suite.split()[0]) for record in records])
    rows = []
    for (family, limit), solvers in families.items():
        theirs = PUBLISHED[family]
        for solver, runs in solvers.items():
            solved, refuted = (sum(run.outcome == end for run in runs) for end in ("solved", "unsatisfiable"))
            ours = solved / len(runs) / theirs.solvable, solved / max(1, len(runs) - refuted)
            figures = (f"{score:.0f}" for score in (*(100 * share for share in ours), *theirs.scores))
            name = family if solver == "pmp" else f"{family}, {solver}"
            rows.append([name, f"{limit:g}", len(runs), solved, refuted, *figures])
    headings = ["Family", "Limit (s)", "Instances", "Solved", "Refuted", "Score", "Floor"]
    return markdown_table([*headings, "Their FMS", "Their SP or BP", "Their best network"], rows)


def plot_curves(records: list[Record], path: Path) -> None:
    figure, grid = plots.panels(2, 2)
    for axes, (family, theirs) in zip([*grid[0], *grid[1]], PUBLISHED.items(), strict=True):
        curves: dict[str, dict[float, float]] = {}
        for (suite, limit), solvers in grouped(records).items():
            for solver, runs in solvers.items() if suite.startswith(family) else ():
                share = sum(run.outcome == "solved" for run in runs) / len(runs)
                curves.setdefault(f"{solver}, {limit:g} s each", {})[float(suite.partition("α=")[2])] = share
        for label, curve in curves.items():
            axes.plot(*zip(*sorted(curve.items()), strict=True), marker="o", label=label)
        label = f"{theirs.algorithm}, as RandCSPBench reports it"
        axes.plot(
            *zip(*theirs.curve.items(), strict=True), "s--", color="0.45", fillstyle="none", label=label
        )
        axes.set(xlabel="α", xticks=list(theirs.curve), ylabel="share solved", yticks=[0, 0.5, 1])
        axes.set_ylim(-0.05, 1.3)
        axes.set_title(f"{family}, N = {LARGE:,}", loc="left", fontweight="bold")
        axes.legend(fontsize=8, frameon=False, loc="upper right")
    figure.savefig(path)
