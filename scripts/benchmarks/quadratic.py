"""Gset and dense QUBOs beside dwave-samplers: `python -m scripts.benchmarks.quadratic PEERS`.

The peer `dwave-qubo` reads dimod's COO text, and prints `o ENERGY SECONDS` for each of its samplers, without
the time of loading. `pmp` then has the best of those energies as its target, and is timed from Python.
"""

import re
import tempfile
import time
from pathlib import Path

import click
import numpy as np

import pmp_cli
from pmp_cli.model.quadratic import Quadratic
from scripts import corpus
from scripts.benchmarks.commands import fill, read_peers
from scripts.benchmarks.measure import measure
from scripts.markdown_table import markdown_table

LIMIT, PEER_LIMIT = 10, 3
DENSE_VARIABLES, DENSE_MODELS = 1000, 2


def race(graph: pmp_cli.FactorGraph, peer: str, seed: int) -> str:
    """`pmp`'s time to the peer's best result, as a share of the time of the sampler that had it."""
    objective = graph.objective
    assert isinstance(objective, Quadratic)
    _, biases, ends, couplings = objective.qubo()
    each = np.arange(len(biases))
    rows = np.vstack([np.stack([each, each, biases], axis=1), np.column_stack([ends, couplings])])
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(file := Path(folder, "model.coo"), rows, "%d", header="vartype=BINARY")
        run = measure(fill(peer, file, None, PEER_LIMIT), 30 * PEER_LIMIT)
    energy, seconds = min((float(a), float(b)) for a, b in re.findall(rb"^o (\S+) (\S+)", run.stdout, re.M))
    began = time.perf_counter()
    result = pmp_cli.solve(
        graph, target=-energy if objective.maximize else energy, timeout=seconds, seed=seed
    )
    return "over 1" if result.reason == "out of time" else f"{(time.perf_counter() - began) / seconds:.2g}"


@click.command()
@click.argument("peers", type=Path)
def main(peers: Path) -> None:
    peer, random, rows = read_peers(peers)["dwave-qubo"], np.random.default_rng(), list[list[object]]()
    for entry in corpus.select(["maxcut/*"], "applications"):
        graph, seed = pmp_cli.read(entry.path, problem="max-cut"), int(random.integers(10**9))
        cut = pmp_cli.solve(graph, timeout=LIMIT, target=entry.cost, seed=seed).cost
        assert cut is not None and entry.cost is not None
        gap = f"{1 - cut / entry.cost:.3%}"
        rows.append([entry.path.stem, f"{graph.variables:,}", gap, race(graph, peer, seed + 1)])
        click.echo(rows[-1], err=True)
    for seed in range(DENSE_MODELS):
        model = pmp_cli.from_qubo(np.triu(random.integers(-100, 101, (DENSE_VARIABLES, DENSE_VARIABLES))))
        rows.append(["Dense QUBO", f"{DENSE_VARIABLES:,}", "", race(model, peer, seed)])
    click.echo(markdown_table(["Instance", "N", "Under the best known", "Share of the peer's time"], rows))


if __name__ == "__main__":
    main()
