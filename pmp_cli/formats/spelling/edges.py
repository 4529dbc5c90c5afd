"""A coloring of edges: a line `v END END COLOR` for each. A label that is not one word is a JSON string."""

import json
import re

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats.colorings import EdgeNotation, in_edge_order
from pmp_cli.formats.spelling.integers import integers
from pmp_cli.formats.spelling.interface import Mismatch
from pmp_cli.formats.spelling.labels import label_of, split
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

__all__ = ["read", "split", "write"]

WORD = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')


def write(values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
    lines = (
        f"v {_spelled(a)} {_spelled(b)} {color}\n" for (a, b, *_), color in notation.by_name(values).items()
    )
    return "".join(lines).encode() or b"v \n"


def _spelled(end: object) -> str:
    label = str(end)
    return (
        label if label.isprintable() and label.split() == [label] and label[0] != '"' else json.dumps(label)
    )


def read(lines: list[str], graph: FactorGraph) -> Int64s:
    assert isinstance(graph.notation, EdgeNotation)
    rows = [WORD.findall(line) for line in lines if line]
    if odd := [row for row in rows if len(row) != 3]:
        raise InputError(f"expected 'v END END COLOR' in this result, not {' '.join(odd[0])[:30]!r}")
    colors = integers([row[2] for row in rows]).tolist()
    given = [(label_of(a), label_of(b), color) for (a, b, _), color in zip(rows, colors, strict=True)]
    try:
        return graph.notation.values_of(
            in_edge_order(given, [(str(a), str(b)) for a, b in graph.notation.pairs()])
        )
    except InputError as error:
        raise Mismatch(error.cause) from None
