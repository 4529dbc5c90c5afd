"""`pmp generate`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any

import click

from pmp_cli.answers.output import Output
from pmp_cli.cli import parameters
from pmp_cli.errors import InputError
from pmp_cli.experiments import encodings, generators
from pmp_cli.experiments.encodings import AT_MOST_ONE
from pmp_cli.formats import assembly
from pmp_cli.formats.writers import to_dimacs
from pmp_cli.model.edges import Edges
from pmp_cli.options import Spec

EXAMPLES = """\b
Examples:
  pmp generate ksat -k 3 -n 5000 --alpha 4.2 --seed 1 -o problem.cnf
  pmp generate coloring -n 1000 --alpha 4.4 --planted 3 | pmp solve -k 3
  pmp generate coloring -n 1000 --alpha 4.4 -k 3 --encoding sequential | pmp solve
"""

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

SEED = click.option("--seed", type=int, default=0, metavar="S", help="Picks the instance (default 0).")
OUTPUT = click.option("-o", "--output", type=parameters.PATH, help="Write there, whole or not at all.")
PLANTED = click.option("--planted", is_flag=True, help="Hide a solution.")
DEGREE = click.option("--degree", type=int, default=3, metavar="D", help="Of each vertex (default 3).")


def _length(what: str) -> Decorator:
    return click.option("-k", type=int, default=3, metavar="K", help=f"Literals in a {what} (default 3).")


def _size(counted: str) -> Decorator:
    return click.option("-n", type=int, required=True, metavar="N", help=counted)


def _density(meaning: str) -> Decorator:
    return click.option("--alpha", type=float, required=True, metavar="A", help=meaning)


def _encoding(native: str, *names: str) -> Decorator:
    choices = click.Choice(list(dict.fromkeys([*names, "native"])))
    text = f"native is {native}; the others are shuffled clauses (default {names[0]})."
    return click.option("--encoding", type=choices, default=names[0], help=text)


@click.group("generate", epilog=EXAMPLES, short_help="Write a random formula, graph or puzzle.")
def command() -> None:
    """Write a random instance. The same arguments give the same instance."""


def _family(*options: Decorator, name: str | None = None) -> Decorator:
    """Make a command of a function from these options and the seed to the pieces of a file."""

    def register(text_of: Callable[..., Iterable[bytes]]) -> Callable[..., Any]:
        def write(output: str | None, **arguments: Any) -> None:
            pieces = iter(text_of(**arguments))
            first, recipe = next(pieces), _recipe(click.get_current_context())
            with closing(Output(output)) as file:
                # An XML comment cannot hold two hyphens in a row.
                file.write((f"<?recipe {recipe}?>\n" if first[:1] == b"<" else f"c {recipe}\n").encode())
                file.write(first)
                for piece in pieces:
                    file.write(piece)
                file.commit()

        decorated: Callable[..., Any] = write
        for option in reversed([*options, OUTPUT]):
            decorated = option(decorated)
        return command.command(name or text_of.__name__, help=text_of.__doc__, epilog=EXAMPLES)(decorated)

    return register


def _recipe(context: click.Context) -> str:
    words = ["pmp generate", str(context.command.name)]
    for option in context.command.params:
        value = context.params[str(option.name)]
        unsaid = option.name == "output" or (option.name == "encoding" and value == option.default)
        if value is not None and value is not False and not unsaid:
            words.append(option.opts[0] if value is True else f"{option.opts[0]} {value}")
    return " ".join(words)


@_family(_length("clause"), _size("Variables."), _density("Clauses per variable."), SEED, PLANTED)
def ksat(k: int, n: int, alpha: float, seed: int, planted: bool) -> Iterable[bytes]:
    """Random k-SAT: round(A·N) clauses of K distinct variables."""
    return to_dimacs(generators.random_ksat(k, n, alpha, seed, planted))


CONSTRAINTS = _length("constraint"), _size("Variables."), _density("Constraints per variable."), SEED, PLANTED


@_family(*CONSTRAINTS, _encoding("XCSP3", "clauses"))
def naesat(k: int, n: int, alpha: float, seed: int, planted: bool, encoding: str) -> Iterable[bytes]:
    """Not-all-equal SAT: round(A·N) constraints on K literals."""
    Spec(int, "", low=2).validate("k", k)
    rows = generators.random_rows(k, n, alpha, seed, generators.not_all_equal if planted else None)
    if encoding == "native":
        return encodings.not_all_equal_xcsp(n, rows)
    return to_dimacs(encodings.not_all_equal(n, rows).shuffled(seed))


@_family(*CONSTRAINTS, _encoding("CNF with XOR lines", "clauses"))
def xorsat(k: int, n: int, alpha: float, seed: int, planted: bool, encoding: str) -> Iterable[bytes]:
    """XORSAT: round(A·N) parity constraints on K literals."""
    rows = generators.random_rows(k, n, alpha, seed, generators.odd if planted else None)
    if encoding == "native":
        return encodings.xor_lines(n, rows)
    return to_dimacs(encodings.parities(n, rows).shuffled(seed))


@_family(
    _size("Vertices."),
    _density("Mean degree."),
    SEED,
    click.option("--planted", type=int, metavar="Q", help="Hide a coloring with Q colors."),
    click.option("-k", type=int, metavar="K", help="Colors, for an encoding as clauses (default Q)."),
    _encoding("a DIMACS graph", "native", *AT_MOST_ONE, "multivalued"),
)
def coloring(
    n: int, alpha: float, seed: int, planted: int | None, k: int | None, encoding: str
) -> Iterable[bytes]:
    """An Erdős–Rényi graph: round(A·N/2) distinct edges."""
    if encoding == "native":
        if k is not None:
            raise InputError(
                "a graph file holds no number of colors; give -k to pmp solve, or add --encoding"
            )
        return to_dimacs(generators.random_graph(n, alpha, seed, planted))
    if (colors := planted if k is None else k) is None:
        raise InputError(f"--encoding {encoding} needs the number of colors, as -k K")
    edges = generators.random_graph(n, alpha, seed, planted).constraints[0]
    assert isinstance(edges, Edges)
    generators.POSITIVE.validate("k", colors)
    return to_dimacs(encodings.coloring(n, edges.ends, colors, encoding).shuffled(seed))


@_family(_size("Holes."), SEED, _encoding("XCSP3", *AT_MOST_ONE))
def pigeonhole(n: int, seed: int, encoding: str) -> Iterable[bytes]:
    """N + 1 pigeons in N holes, which has no solution."""
    generators.POSITIVE.validate("n", n)
    if encoding == "native":
        return encodings.pigeonholes_xcsp(n)
    return to_dimacs(encodings.pigeonholes(n, encoding).shuffled(seed))


@_family(
    _size("The order."),
    click.option("--holes", type=int, metavar="H", help="Empty cells (default 1.65·N^1.55, the hardest)."),
    SEED,
    _encoding("XCSP3", *AT_MOST_ONE, "multivalued"),
)
def latin(n: int, holes: int | None, seed: int, encoding: str) -> Iterable[bytes]:
    """A random Latin square with holes to fill."""
    square = generators.latin_square(n, holes, seed)
    if encoding == "native":
        return encodings.latin_square_xcsp(square)
    return to_dimacs(encodings.latin_square(square, encoding).shuffled(seed))


REGULAR = _size("Vertices."), DEGREE, SEED, _encoding("the DIMACS graph alone", "clauses")


@_family(*REGULAR)
def maxcut(n: int, degree: int, seed: int, encoding: str) -> Iterable[bytes]:
    """Max-Cut on a random regular graph, as WCNF."""
    ends = generators.regular_graph(n, degree, seed)
    if encoding == "native":
        return to_dimacs(assembly.graph(n, ends))
    return encodings.unit_wcnf(encodings.max_cut(n, ends).shuffled(seed))


@_family(*REGULAR, name="independent-set")
def independent_set(n: int, degree: int, seed: int, encoding: str) -> Iterable[bytes]:
    """Independent set on a random regular graph, as WCNF."""
    ends = generators.regular_graph(n, degree, seed)
    if encoding == "native":
        return to_dimacs(assembly.graph(n, ends))
    return encodings.unit_wcnf(encodings.independent_set(n, ends).shuffled(seed))
