"""A solution to an XCSP instance, as `xcsp/instantiation.py` spells it."""

import re

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats.spelling.interface import Mismatch
from pmp_cli.formats.xcsp import instantiation
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation


def write(values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
    return "".join(f"v {line}\n" for line in instantiation.write(values, notation, cost)).encode()


def split(lines: list[str], graph: FactorGraph) -> list[list[str]]:
    """Each <instantiation> is a solution, and so is each line of bare values if all of them are whole."""
    _, *pieces = re.split(r"(?=<instantiation\b)", "\n".join(lines), flags=re.IGNORECASE)
    if pieces:
        return [[piece] for piece in pieces]
    whole = lines and all(len(line.split()) == graph.variables for line in lines)
    return [[line] for line in lines] if whole else [lines]


def read(lines: list[str], graph: FactorGraph) -> Int64s:
    try:
        return instantiation.parse("\n".join(lines), graph)
    except InputError as error:
        raise Mismatch(error.cause) from None
