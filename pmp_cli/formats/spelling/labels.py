"""A coloring of labeled vertices: a line `v LABEL COLOR` for each.

The color is the last word, so a label may hold spaces. One that a line would not keep is a JSON string.
"""

import json
from itertools import islice

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats.spelling.integers import integers
from pmp_cli.formats.spelling.interface import Mismatch
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

LINES_AT_ONCE = 1 << 16


def write(values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
    labels, pieces = iter(notation.names), []
    for first in range(0, len(values), LINES_AT_ONCE):
        colors = values[first : first + LINES_AT_ONCE].tolist()
        some = list(islice(labels, len(colors)))
        if not "".join(some).isalnum():
            some = [_spelled(label) for label in some]
        pieces.append("".join([f"v {label} {q}\n" for label, q in zip(some, colors, strict=True)]).encode())
    return b"".join(pieces) or b"v \n"


def _spelled(label: str) -> str:
    plain = label.isprintable() and label == label.strip() and not label.startswith('"')
    return label if plain else json.dumps(label)


def split(lines: list[str], graph: FactorGraph) -> list[list[str]]:
    count = graph.variables
    if not count or not lines or len(lines) % count:
        return [lines]
    return [lines[first : first + count] for first in range(0, len(lines), count)]


def read(lines: list[str], graph: FactorGraph) -> Int64s:
    pairs = [line.rsplit(None, 1) for line in lines if line]
    if alone := [pair for pair in pairs if len(pair) < 2]:
        raise InputError(f"expected 'v LABEL COLOR' in this result, not {alone[0][0][:30]!r}")
    colors: dict[str, int] = {}
    for (word, _), color in zip(pairs, integers([pair[1] for pair in pairs]).tolist(), strict=True):
        if colors.setdefault(label := label_of(word), color) != color:
            raise Mismatch(f"vertex {label} has two colors")
    try:
        return graph.notation.values_of(colors)
    except InputError as error:
        raise Mismatch(error.cause) from None


def label_of(word: str) -> str:
    try:
        return str(json.loads(word)) if word.startswith('"') else word
    except ValueError:
        raise InputError(f"the label {word[:30]!r} is not a whole JSON string") from None
