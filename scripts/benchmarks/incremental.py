"""Time `Solver` beside PySAT's default solver on the same programs: enumeration, and many small calls."""

import itertools
import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import click
from pysat.solvers import Solver as PySatSolver

import pmp_cli

Clauses = list[list[int]]
CLAUSES = 100_000


def random_formula(variables: int, length: int, count: int, seed: int = 1) -> Clauses:
    draw = random.Random(seed)
    scopes = (draw.sample(range(1, variables + 1), length) for _ in range(count))
    return [[variable * draw.choice((-1, 1)) for variable in scope] for scope in scopes]


def coloring(vertices: int = 4000, colors: int = 5) -> Clauses:
    """Of a random graph that is easy to color."""
    palettes = [list(range(vertex * colors + 1, (vertex + 1) * colors + 1)) for vertex in range(vertices)]
    clauses = palettes + [[-a, -b] for palette in palettes for a, b in itertools.combinations(palette, 2)]
    draw = random.Random(1)
    while len(clauses) < CLAUSES:
        clauses += ([-a, -b] for a, b in zip(*draw.sample(palettes, 2), strict=True))
    return clauses


def parity_of_13() -> Clauses:
    """8191 models too, of which no two differ in just one variable."""
    clauses = [list(range(1, 14))]
    for a, b, c in zip([1, *range(14, 25)], range(2, 14), range(14, 26), strict=True):
        clauses += [[a, b, -c], [a, -b, c], [-a, b, c], [-a, -b, -c]]
    return clauses


def queens(size: int = 10) -> Clauses:
    """724 models, which lie far apart."""
    cells = list(itertools.product(range(size), repeat=2))
    clauses = [list(range(row * size + 1, (row + 1) * size + 1)) for row in range(size)]
    for (a, b), (c, d) in itertools.combinations(cells, 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            clauses.append([-(a * size + b + 1), -(c * size + d + 1)])
    return clauses


def count_models(clauses: Clauses, make: Any) -> int:
    with make(bootstrap_with=clauses) as solver:
        return sum(1 for _ in solver.enum_models())


def count_satisfiable(clauses: Clauses, questions: Clauses, make: Any) -> int:
    with make(bootstrap_with=clauses) as solver:
        return sum(solver.solve(assumptions=question) for question in questions)


def asking(clauses: Clauses, calls: int) -> Callable[[Any], int]:
    variables = max(max(map(abs, clause)) for clause in clauses)
    return partial(count_satisfiable, clauses, random_formula(variables, 3, calls, seed=2))


def contradicting(clauses: Clauses, calls: int) -> Callable[[Any], int]:
    """Each call falsifies a clause, so it is the cheapest that there can be."""
    chosen = random.Random(2).sample(clauses, calls)
    return partial(count_satisfiable, clauses, [[-literal for literal in clause] for clause in chosen])


PROGRAMS: dict[str, Callable[[int], Callable[[Any], int]]] = {
    "models-clause": lambda _: partial(count_models, [list(range(1, 14))]),
    "models-parity": lambda _: partial(count_models, parity_of_13()),
    "models-queens": lambda _: partial(count_models, queens()),
    "calls-coloring": lambda calls: asking(coloring(), calls),
    "calls-refuted": lambda calls: contradicting(coloring(), calls),
    "calls-3-sat": lambda calls: asking(random_formula(40_000, 3, CLAUSES), calls),
    "calls-7-sat": lambda calls: asking(random_formula(5000, 7, CLAUSES), calls),
}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(PROGRAMS)))
@click.option("--calls", type=click.IntRange(1), default=2000, show_default=True)
def main(names: tuple[str, ...], calls: int) -> None:
    """Wall-clock time includes loading, the start of the child process and pmp's check of each model."""
    solvers = PySatSolver, pmp_cli.Solver
    print("| Program | Models found | PySAT, s | pmp, s | Ratio |\n|---|---|---|---|---|")
    for name in names or PROGRAMS:
        program, counts, seconds = PROGRAMS[name](calls), set(), []
        for make in solvers:
            began = time.perf_counter()
            counts.add(program(make))
            seconds.append(time.perf_counter() - began)
        if len(counts) > 1:
            raise click.ClickException(f"the solvers disagree on {name}: {counts}")
        theirs, ours = seconds
        print(f"| {name} | {counts.pop()} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} |", flush=True)


if __name__ == "__main__":
    main()
