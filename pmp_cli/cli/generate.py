"""`pmp generate`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import Any

import click

from pmp_cli.answers.output import Output
from pmp_cli.cli import parameters
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.formats.writers import to_dimacs
from pmp_cli.model.graph import FactorGraph

EXAMPLES = """\b
Examples:
  pmp generate ksat -k 3 -n 5000 --alpha 4.2 --seed 1 -o problem.cnf
  pmp generate coloring -n 1000 --alpha 4.4 --planted 3 | pmp solve -k 3
"""


def _shared_options(counted: str, density: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in (
            click.option("-o", "--output", type=parameters.PATH, help="Write there, whole or not at all."),
            click.option("--seed", type=int, default=0, metavar="S", help="Picks the instance (default 0)."),
            click.option("--alpha", type=float, required=True, metavar="A", help=density),
            click.option("-n", type=int, required=True, metavar="N", help=counted),
        ):
            function = option(function)
        return function

    return decorate


@click.group("generate", epilog=EXAMPLES, short_help="Write a random formula or graph.")
def command() -> None:
    """Write a random instance in DIMACS format. The same arguments give the same instance."""


@command.command(epilog=EXAMPLES)
@click.option("-k", type=int, default=3, metavar="K", help="Literals in a clause (default 3).")
@_shared_options("Variables.", "Clauses per variable.")
@click.option("--planted", is_flag=True, help="Hide a solution.")
def ksat(k: int, n: int, alpha: float, seed: int, output: str | None, planted: bool) -> None:
    """Random k-SAT: round(A·N) clauses of K distinct variables."""
    recipe = f"ksat -k {k} -n {n} --alpha {alpha} --seed {seed}{' --planted' if planted else ''}"
    _write(random_ksat(k, n, alpha, seed, planted), recipe, output)


@command.command(epilog=EXAMPLES)
@_shared_options("Vertices.", "Mean degree.")
@click.option("--planted", type=int, metavar="Q", help="Hide a coloring with Q colors.")
def coloring(n: int, alpha: float, seed: int, output: str | None, planted: int | None) -> None:
    """An Erdős–Rényi graph: round(A·N/2) distinct edges."""
    recipe = f"coloring -n {n} --alpha {alpha} --seed {seed}{f' --planted {planted}' if planted else ''}"
    _write(random_graph(n, alpha, seed, planted), recipe, output)


def _write(graph: FactorGraph, recipe: str, path: str | None) -> None:
    with closing(Output(path)) as output:
        for piece in to_dimacs(graph, [f"pmp generate {recipe}"]):
            output.write(piece)
        output.commit()
