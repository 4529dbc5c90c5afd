"""Time the sweeps of two built checkouts in turn: `python -m scripts.benchmarks.compare_sweeps OLD`.

The two take turns at each case. The median ratio of neighboring turns counts, since a shared machine has
fast moments that only one would catch. The exit code is 1 if this checkout is slower anywhere by more than
the tolerance. `PMP_KERNELS=portable` compares those builds.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from fnmatch import fnmatchcase
from pathlib import Path
from statistics import median

import click

ROOT = Path(__file__).resolve().parents[2]
DEGREES = {3: 4.6, 4: 8.7, 5: 13.2, 6: 18.0, 7: 23.0, 8: 28.5, 9: 34.1, 10: 40.0, 12: 52.0}
# Each is family, k or q, N, engine and messages. The engine is float32, float64 or the general one.
CASES = [
    *(f"sat 3 {n} 32 sp" for n in (5000, 100_000)),
    "sat 4 5000 32 sp",
    "sat 3 5000 64 bp",
    *(f"col {q} 2000 32 bp" for q in DEGREES),
    *(f"col {q} 2000 32 sp" for q in (3, 4, 5, 6)),
    *(f"col {case}" for case in ("3 2000 64 bp", "9 2000 64 bp", "4 2000 64 sp", "7 500 64 sp")),
    *(f"{case} general {kind}" for case in ("sat 3 1000", "col 4 1000") for kind in ("bp", "sp")),
    "col 9 500 general bp",
]
WORK = 1e7  # Of one turn, in the engines' units of about a nanosecond.


def prepare(case: str) -> Callable[[], float]:
    """A function that runs one turn, and returns its CPU seconds for each sweep."""
    import numpy as np

    from pmp_cli.driver.lowering import backend_for, lower
    from pmp_cli.experiments.generators import random_graph, random_ksat
    from pmp_cli.portfolio.engines import Messages

    family, size, variables, build, kind = case.split()
    k, n = int(size), int(variables)
    if family == "sat":
        graph = random_ksat(k, n, {3: 4.2, 4: 9.73}[k], 0)
    else:
        graph = random_graph(n, DEGREES[k], 0).with_colors(k)
    backend = backend_for(lower(graph, general=build == "general"))
    engine = backend.engine(Messages(survey=kind == "sp", precise=build == "64"))
    gammas = np.linspace(0.02, 0.2, max(4, int(WORK / engine.cost)))

    def turn() -> float:
        engine.reset(0)
        began = time.thread_time()
        sweeps = engine.anneal(gammas, np.empty(len(gammas)))
        return (time.thread_time() - began) / sweeps

    return turn


def serve() -> None:
    """Answer each line that names a case with the time of one turn."""
    current = None
    for line in sys.stdin:
        if line != current:
            current, turn = line, prepare(line)
        print(turn(), flush=True)


def start(checkout: Path) -> subprocess.Popen[str]:
    environment = {**os.environ, "PYTHONPATH": str(checkout.resolve())}
    command = [sys.executable, "-P", __file__, "--serve", str(checkout)]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, text=True
    )


def ask(worker: subprocess.Popen[str], case: str) -> float:
    assert worker.stdin and worker.stdout
    print(case, file=worker.stdin, flush=True)
    return float(worker.stdout.readline() or sys.exit(f"compare_sweeps: {case} failed"))


@click.command(help=__doc__)
@click.argument("old", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--cases", default="*", show_default=True, help="A pattern, such as 'col * sp'.")
@click.option("--turns", type=click.IntRange(1), default=40, show_default=True)
@click.option("--tolerance", default=1.05, show_default=True)
@click.option("--serve", "serving", is_flag=True, hidden=True)
def main(old: Path, cases: str, turns: int, tolerance: float, serving: bool) -> None:
    if serving:
        return serve()
    chosen, ratios = [case for case in CASES if fnmatchcase(case, cases)], []
    if not chosen or not (old / "pmp_cli").is_dir():
        raise click.UsageError(f"{old} has no pmp_cli" if chosen else f"no case matches {cases!r}")
    with ExitStack() as stack:
        workers = [stack.enter_context(start(checkout)) for checkout in (old, ROOT)]
        click.echo(f"{'µs a sweep':24}{'old':>10}{'new':>10}{'ratio':>7}")
        for case in chosen:
            times = [[ask(worker, case) for worker in workers] for _ in range(turns)]
            before, after = map(median, zip(*times, strict=True))
            ratios.append(median(new / earlier for earlier, new in times))
            click.echo(f"{case:24}{before * 1e6:10.1f}{after * 1e6:10.1f}{ratios[-1]:7.2f}")
    sys.exit(max(ratios) > tolerance)


if __name__ == "__main__":
    main()
