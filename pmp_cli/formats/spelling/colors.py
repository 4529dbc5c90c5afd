"""A coloring of numbered vertices: their colors, in order."""

from pmp_cli.arrays import Int64s
from pmp_cli.formats.spelling.integers import integers, wrapped
from pmp_cli.formats.spelling.interface import Mismatch
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation


def write(values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
    return wrapped(values)


def split(lines: list[str], graph: FactorGraph) -> list[list[str]]:
    """Several colorings must each fill whole lines."""
    colorings, first, count = [], 0, 0
    for end, line in enumerate(lines, 1):
        count += len(line.split())
        if count == graph.variables:
            colorings.append(lines[first:end])
            first, count = end, 0
    return colorings if colorings and not count else [lines]


def read(lines: list[str], graph: FactorGraph) -> Int64s:
    colors = integers(lines)
    if len(colors) != graph.variables:
        raise Mismatch(f"{len(colors)} colors were given for {graph.variables} vertices")
    return colors
