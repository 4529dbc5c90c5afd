"""What each table of the docs measures: its instances, its solvers and its usual size."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pmp_cli.experiments.encodings import AT_MOST_ONE
from scripts.benchmarks import randcsp, tables
from scripts.benchmarks.charts import plot_cactus
from scripts.benchmarks.commands import PMP_TEMPLATE
from scripts.benchmarks.explanations import judge_explanation
from scripts.benchmarks.instances import Files, Row, foreign_coloring, generated, random_maxsat, random_row
from scripts.benchmarks.linear import write_linear
from scripts.benchmarks.records import Record
from scripts.benchmarks.schedules import write_schedule
from scripts.benchmarks.verdicts import Judge, judge
from scripts.paper import figures as paper
from scripts.paper.random_instances import rate_cell

DECIMATION = ("bp-dec", "sp-dec-c", "sp-dec-s")
# The solvers that are pmp, with their options. Every other name is that of a peer.
VARIANTS = {
    "pmp": "",
    "two jobs": "--jobs 2",
    "one core": "--device cpu",
    "all cores": "--device cpu --jobs 0",
    "bsp": "--method bsp",
    **{method: f"--method {method} --preset paper-random" for method in DECIMATION},
}


class Suite(NamedTuple):
    rows: list[Row]
    solvers: tuple[str, ...]
    limit: float
    instances: int | None  # For each row. None is all of its files.
    table: Callable[[list[Record]], str] = tables.decided
    options: str = "--timeout {limit}"  # For pmp.
    batch: bool = False
    checked: bool = False  # Whether an outside checker judges the answers of pmp too.
    plot: Callable[[list[Record], Path], None] | None = None
    command: str = PMP_TEMPLATE
    judge: Judge = judge
    needs_gpu: bool = False

    @property
    def variants(self) -> dict[str, str]:
        return {
            name: " ".join(f"{self.command} {own} {self.options}".split()) for name, own in VARIANTS.items()
        }

    @property
    def published(self) -> set[str]:
        """The solvers that the docs show."""
        return {*self.solvers, *(name for row in self.rows for name in row.solvers)}


def _random(families: str, *solvers: str) -> list[Row]:
    return [random_row(family)._replace(solvers=solvers) for family in families.split()]


def _colorings(colors: int, degree: float) -> list[Row]:
    """Each peer gets the encoding that suits it."""
    graph = random_row(f"coloring:{colors}:5000:{degree}")
    command = f"coloring -n 5000 --alpha {degree} -k {colors} --encoding"
    writers = {encoding: generated(f"{command} {encoding}") for encoding in (*AT_MOST_ONE, "multivalued")}
    for encoder in ("CNFgen", "PySAT seqcounter", "PySAT totalizer"):
        writers[encoder] = foreign_coloring(encoder, 5000, degree, colors)
    peers = {"pairwise": ("pmp", "kissat"), "multivalued": ("pmp", "probSAT")}
    rows = [
        Row(f"{graph.label}, {form}", write, solvers=peers.get(form, ())) for form, write in writers.items()
    ]
    return [graph._replace(label=f"{graph.label}, as a graph"), *rows]


def _latin(order: int) -> list[Row]:
    label, command = f"Order {order}", f"latin -n {order} --encoding"
    return [
        Row(f"{label}, XCSP3", generated(f"{command} native"), status="SAT", solvers=("pmp",)),
        Row(f"{label}, CNF", generated(f"{command} pairwise"), status="SAT"),
    ]


def _paper_table(records: list[Record]) -> str:
    """Beside each count stands the paper's rate."""

    def cell(runs: list[Record]) -> str:
        figures = PAPER_CELLS[runs[0].suite][paper.METHODS.index(runs[0].solver)]
        assert figures is not None
        late = sum(run.outcome == "timeout" for run in runs)
        rate = rate_cell(sum(run.outcome == "solved" for run in runs), len(runs), figures[0])
        return f"{rate}, {late} out of time" if late else rate

    return tables.decided(records, cell)


PAPER_ROWS = {cell: random_row(f"{cell[0]}:{cell[1]}:{paper.VARIABLES}:{cell[2]}") for cell in paper.RANDOM}
PAPER_CELLS = {row.label: paper.RANDOM[cell] for cell, row in PAPER_ROWS.items()}

HUGE = [
    *_random("ksat:3:1000000:4.2 ksat:3:1000000:4.24 ksat:5:250000:19.8 ksat:7:50000:74"),
    *_random("coloring:3:1000000:4.6", "pmp", "two jobs", "FMS"),
]
ON_GPU = ("pmp", "one core", "all cores")
GPU = [
    *_random("ksat:3:1000000:4.24 ksat:3:1000000:4.255 ksat:3:1000000:4.26 ksat:3:10000000:4.24"),
    *_random("ksat:4:300000:9.85 ksat:5:250000:20.5 ksat:7:50000:80"),
    *_random("coloring:3:1000000:4.66 coloring:5:300000:13.4", *ON_GPU, "qqa"),
]
GPU_FRONTIER = [
    row
    for family, densities in {
        "ksat:3:1000000": (4.26, 4.262, 4.264),
        "ksat:4:1000000": (9.86, 9.88, 9.9),
        "ksat:5:250000": (20.6, 20.7),
        "ksat:7:50000": (80.5, 81),
        "coloring:3:1000000": (4.67, 4.68),
        "coloring:5:300000": (13.5, 13.55),
    }.items()
    for alpha in densities
    for row in _random(f"{family}:{alpha}")
]
FRONTIER = "ksat:3:50000:4.255 ksat:4:50000:9.85"
SMALL = [
    *_random("ksat:3:5000:4.2 ksat:4:5000:9.73", "pmp", "sp-1.4", "FMS", "probSAT"),
    *_random("coloring:3:5000:4.6 coloring:5:5000:13.2", "pmp", "FMS"),
    *_random("coloring:4:5000:8.7 coloring:9:5000:34.1 ksat:3:50000:4.24"),
]
COLORINGS = [row for pair in ((3, 4.6), (4, 8.7), (5, 13.2), (9, 34.1)) for row in _colorings(*pair)]
ALGEBRA = [
    *(Row(f"25 pigeonholes, {way}", generated(f"pigeonhole -n 25 --encoding {way}")) for way in AT_MOST_ONE),
    *(
        Row(f"3-XORSAT N=5000 α={alpha}", generated(f"xorsat -n 5000 --alpha {alpha}"))
        for alpha in (0.9, 0.95)
    ),
]
CUTS = [
    Row(f"{name} N={n} degree {degree}", generated(f"{family} -n {n} --degree {degree}"))
    for n in (10_000, 1_000_000)
    for name, family in (("Max-Cut", "maxcut"), ("Independent set", "independent-set"))
    for degree in (3, 20)
]
SCHEDULES = [
    Row(f"{name}, {unit}", partial(write_schedule, family, size, scale))
    for name, family, size in (
        ("Job shop of 15 jobs and machines", "job-shop", 15),
        ("Project of 60 tasks", "project", 60),
        ("Tour of 30 stops", "tour", 30),
    )
    for unit, scale in (("in hours", 1), ("in seconds", 3600))
]
LINEAR = [
    Row(label, partial(write_linear, family, size))
    for label, family, size in (
        ("Facility location with 40 sites", "facility", 40),
        ("Generalized assignment to 20 agents", "assignment", 20),
        ("Set cover of 1000 items", "cover", 1000),
        ("Ten knapsacks for 250 items", "knapsack", 250),
    )
]
RANDOM_MAXSAT = [
    Row(f"{'Weighted ' * (top > 1)}MAX-{k}-SAT N=50000 α={alpha}", random_maxsat(k, 50_000, alpha, top))
    for k, alpha, top in ((3, 4.3, 1), (3, 4.5, 1), (3, 5, 100), (2, 2, 1))
]
CNF = [
    Row("Classic satisfiable CNF", Files(None, "cnf/*", "SAT")),
    Row("Classic unsatisfiable CNF", Files(None, "cnf/*", "UNSAT")),
    Row("Industrial CNF", Files("applications", "cnf/*")),
]
GRAPHS = [Row("Classic graphs", Files(None, "col/*"))]
LARGE_GRAPHS = [
    Row(name, Files("applications", f"*/{name}.*"))
    for name in ("DSJC1000.5", "DSJC1000.9", "flat1000_50_0", "latin_square_10", "r1000.5", "wap03a")
]
XCSP = [Row("XCSP3 without an objective", Files("applications", "xcsp3/csp/*"))]
UNSATISFIABLE = [
    Row("Classic unsatisfiable CNF", Files(None, "cnf/*", "UNSAT")),
    Row("Classic unsatisfiable XCSP", Files(None, "xcsp*", "UNSAT"), solvers=("pmp",)),
]
MAXSAT = [Row("MaxSAT", Files("applications", "maxsat/*"))]
MODELS = [Row("XCSP3 with an objective", Files("models", "cop/*"))]
DECIMATED = [  # At α = 4.2, the first table of docs/paper.md has the other two methods.
    row._replace(solvers=("sp-dec-s",) if alpha == 4.2 else ())
    for (kind, _, alpha), row in PAPER_ROWS.items()
    if kind == "ksat"
]

OPTIMIZE = "--optimize --timeout {limit}"
SUITES = {
    "huge": Suite(HUGE, ("pmp", "two jobs", "probSAT"), 60, 5, tables.times, options=""),
    "gpu": Suite(GPU, ON_GPU, 60, 5, tables.times, options="", checked=True, needs_gpu=True),
    "gpu-frontier": Suite(GPU_FRONTIER, ("pmp",), 60, 5, checked=True, needs_gpu=True),
    "frontier": Suite(_random(FRONTIER), ("pmp",), 60, 10),
    "bsp": Suite(_random(FRONTIER), ("bsp",), 600, 1),
    "sp": Suite(_random("ksat:3:50000:4.2"), ("pmp", "sp-1.4", "public BSP", "FMS"), 60, 5, tables.times),
    "small": Suite(SMALL, ("pmp",), 5, 5),
    "randcsp": Suite(randcsp.small_rows(), ("pmp",), 1, 5, randcsp.scores, batch=True),
    "randcsp-large": Suite(randcsp.large_rows(), ("pmp",), 8, 5, plot=randcsp.plot_curves),
    "colorings": Suite(COLORINGS, ("pmp",), 10, 3),
    "algebra": Suite(ALGEBRA, ("pmp", "kissat"), 5, 1),
    "latin": Suite([row for order in (35, 40, 45, 50) for row in _latin(order)], ("pmp", "kissat"), 30, 2),
    "cuts": Suite(CUTS, ("pmp", "dwave-samplers"), 10, 1, tables.mean_costs, OPTIMIZE),
    "cnf": Suite(CNF, ("pmp", "kissat"), 5, None, tables.times, plot=plot_cactus),
    "xcsp": Suite(XCSP, ("pmp",), 5, None, tables.times),
    "graphs": Suite(GRAPHS, ("pmp", "HEAD"), 5, None, tables.times),
    "large-graphs": Suite(LARGE_GRAPHS, ("pmp",), 10, None, tables.mean_costs, OPTIMIZE),
    "maxsat": Suite(MAXSAT, ("pmp", "RC2"), 5, None, tables.optima, OPTIMIZE, checked=True),
    "random-maxsat": Suite(RANDOM_MAXSAT, ("pmp", "SPB-MaxSAT"), 10, 2, tables.mean_costs, OPTIMIZE),
    "models": Suite(MODELS, ("pmp", "CP-SAT"), 10, None, tables.optima, OPTIMIZE, checked=True),
    "linear": Suite(LINEAR, ("pmp", "HiGHS", "CP-SAT"), 10, 1, tables.mean_costs, OPTIMIZE),
    "schedules": Suite(SCHEDULES, ("pmp",), 10, 2, tables.mean_costs, OPTIMIZE, checked=True),
    "explain": Suite(
        UNSATISFIABLE,
        ("pmp", "MUSX"),
        10,
        None,
        command="{pmp} explain {file} --format json",
        judge=judge_explanation,
    ),
    "paper": Suite(DECIMATED, DECIMATION, 300, 10, _paper_table, options=""),
}
