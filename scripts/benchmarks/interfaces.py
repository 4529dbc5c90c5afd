"""Every command and public function, on three sizes: `python -m scripts.benchmarks.interfaces [JOB]...`.

Each job is timed from Python, from the shell and in a batch where it has those, beside the tool that a user
would otherwise take. Python's time is the best of a few calls, reading included. A batch's is for each file.
"""

import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import click
import networkx
import numpy as np
import scipy.io
import scipy.sparse
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

import pmp_cli
from scripts.benchmarks.instances import generated
from scripts.benchmarks.measure import measure, pmp_command
from scripts.markdown_table import markdown_table

LIMIT, BATCH, REPEATS = 20, 8, 5
SOLUTIONS, TARGET = 1000, 0.85  # The second is the share of the edges to cut.
PYCSP3_MODEL = """from pycsp3 import *
from pmp_cli import solve_pycsp3
x = VarArray(size={0}, dom=range({0}))
satisfy(AllDifferent(x), AllDifferent(x[i] + i for i in range({0})))
assert solve_pycsp3() is SAT
"""

Call = Callable[[str], object]


class Job(NamedTuple):
    sizes: tuple[int, int, int]  # Tiny, usual and tenfold.
    write: Callable[[int, int, Path], object]  # From a size and a seed.
    shell: str = ""  # With {file}, {size} and {answer}. It can be a batch if {file} comes last.
    python: Call | None = None
    peer: tuple[str, Call] | None = None


def _made(arguments: str) -> Callable[[int, int, Path], object]:
    return lambda size, seed, path: generated(f"{arguments} -n {size}")(seed, path)


def _stencil(size: int, seed: int, path: Path) -> None:
    width = round(size**0.5)
    with open(path, "wb") as file:
        scipy.io.mmwrite(
            file, scipy.sparse.diags_array([1.0] * 5, offsets=[-width, -1, 0, 1, width], shape=(size, size))
        )


def _odd_cycle(size: int, seed: int, path: Path) -> None:
    networkx.write_edgelist(networkx.cycle_graph(size + 1), path, data=False)


def _graph(file: str) -> Any:
    return networkx.Graph(
        [line.split()[1:] for line in Path(file).read_text().splitlines() if line[0] == "e"]
    )


def _models(kind: Any, count: int) -> Call:
    def listed(file: str) -> object:
        with kind(bootstrap_with=CNF(from_file=file).clauses) as solver:
            return list(islice(solver.enum_models(), count))

    return listed


def _scipy_columns(file: str) -> object:
    from scipy.optimize._numdiff import group_columns

    return group_columns(scipy.io.mmread(file))


SMALL, LARGE = (20, 200, 2000), (20, 10_000, 100_000)
FORMULA, SPARSE = _made("ksat --alpha 3"), _made("ksat --alpha 0.15")
GRAPH, CUBIC = _made("coloring --alpha 3"), _made("maxcut --encoding native")
PYSAT, GREEDY = (
    ("PySAT", _models(Solver, 1)),
    ("NetworkX, greedy", lambda file: networkx.greedy_color(_graph(file))),
)
JOBS = {
    "solve, formula": Job(LARGE, FORMULA, "solve {file}", pmp_cli.solve, PYSAT),
    "solve, graph": Job(
        LARGE, GRAPH, "solve -k 4 {file}", lambda file: pmp_cli.solve(file, colors=4), GREEDY
    ),
    "solve, XCSP": Job((5, 10, 22), _made("latin --encoding native"), "solve {file}", pmp_cli.solve),
    "solve, cut": Job(
        LARGE,
        CUBIC,
        python=lambda file: pmp_cli.solve(
            graph := _graph(file), problem="max-cut", target=TARGET * graph.size()
        ),
    ),
    "solutions": Job(
        SMALL,
        FORMULA,
        f"solve --solutions {SOLUTIONS} {{file}}",
        lambda file: list(pmp_cli.solutions(file, SOLUTIONS)),
        ("PySAT", _models(Solver, SOLUTIONS)),
    ),
    "optima": Job(
        (4, 10, 100),
        _made("independent-set"),
        "solve --optima 10 {file}",
        lambda file: pmp_cli.solve(file, optima=10, timeout=LIMIT),
        ("RC2", lambda file: list(islice(RC2(WCNF(from_file=file)).enumerate(), 10))),
    ),
    "explain": Job(LARGE, _odd_cycle, "explain {file} -k 2", lambda file: pmp_cli.explain(file, colors=2)),
    "verify": Job(LARGE, FORMULA, "verify {file} {answer}"),
    "info": Job(
        LARGE, FORMULA, "info {file} --format json", pmp_cli.read, ("PySAT", lambda file: CNF(from_file=file))
    ),
    "count": Job(LARGE, SPARSE, "count {file}", pmp_cli.count),
    "sample": Job(LARGE, FORMULA, "sample -n 10 {file}", lambda file: list(pmp_cli.sample(file, 10))),
    "marginals": Job(LARGE, FORMULA, "marginals {file} --format csv", pmp_cli.marginals),
    "color, columns": Job(
        LARGE,
        _stencil,
        python=lambda file: pmp_cli.color(scipy.io.mmread(file), coloring="columns"),
        peer=("SciPy", _scipy_columns),
    ),
    "NetworkX backend": Job(
        LARGE, GRAPH, python=lambda file: networkx.greedy_color(_graph(file), backend="pmp"), peer=GREEDY
    ),
    "Solver": Job(LARGE, FORMULA, python=_models(pmp_cli.Solver, 1), peer=PYSAT),
    "generate": Job(LARGE, FORMULA, "generate ksat --alpha 4 -n {size}"),
    "sweep": Job(SMALL, FORMULA, "sweep ksat --alpha 3:4:0.5 --instances 5 -n {size}"),
    "PyCSP3": Job(
        (5, 11, 35), lambda size, seed, path: path.write_text(PYCSP3_MODEL.format(size)), "python {file} -q"
    ),
}


def _called(call: Call, file: Path) -> float:
    times: list[float] = []
    while len(times) < REPEATS and sum(times) < 1:
        began = time.perf_counter()
        call(str(file))
        times.append(time.perf_counter() - began)
    return min(times)


def _ran(job: Job, size: int, file: Path, copies: int = 1) -> float:
    answer = file.with_suffix(".txt")
    if "{answer}" in job.shell:
        measure(pmp_command("solve", str(file), "-o", str(answer)), LIMIT)
    words = job.shell.format(file=file, size=size, answer=answer).split() + [str(file)] * (copies - 1)
    run = measure([sys.executable, *words[1:]] if words[0] == "python" else pmp_command(*words), LIMIT)
    return run.seconds / copies if run.code == 0 and not run.timed_out else np.inf


def _row(name: str, job: Job, size: int, file: Path) -> list[object]:
    job.write(size, secrets.randbelow(10**9), file)
    python = _called(job.python, file) if job.python else None
    peer = _called(job.peer[1], file) if job.peer else None
    shell = _ran(job, size, file) if job.shell else None
    batch = _ran(job, size, file, BATCH) if job.shell.endswith("{file}") and size < job.sizes[2] else None
    cells = [
        "" if seconds is None else f"{1000 * seconds:,.{int(seconds < 0.01)}f}"
        for seconds in (python, shell, batch)
    ]
    return [
        name,
        f"{size:,}",
        *cells,
        f"{python / peer:.2g} × {job.peer[0]}" if job.peer and python and peer else "",
    ]


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(JOBS)))
def main(names: tuple[str, ...]) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name in names or JOBS:
            for size in JOBS[name].sizes:
                rows.append(
                    _row(name, JOBS[name], size, Path(folder, "input.py" if name == "PyCSP3" else "input"))
                )
                click.echo(rows[-1], err=True)
    click.echo(markdown_table(["Job", "Size", "Python (ms)", "Shell", "Batch", "Python's time"], rows))


if __name__ == "__main__":
    main()
