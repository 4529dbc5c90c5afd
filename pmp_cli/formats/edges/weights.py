"""Which column of a table holds the weights of its edges, for Max-Cut."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Floats, Int64s
from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.table import Table, kind
from pmp_cli.formats.rows import RowShape
from pmp_cli.formats.weights import weights_at

HEADINGS = (b"weight", b"weights", b"edge_weight", b"w", b"value", b"cost", b"capacity")
ATTRIBUTE = re.compile(rb"""[{ ]['"]++weight['"]++: (?:np\.\w+\()?([^,)}]*)""")  # As NetworkX writes it.


def weights_of(
    text: bytes, table: Table, shape: RowShape, refuse: Callable[[int], None]
) -> Floats | Int64s | None:
    start, width = table.starts[0], max(map(len, [table.headings, *table.rows]))
    if ATTRIBUTE.search(text):
        sources = (batch[::4].tolist() for batch in shape.spans(text, start, refuse))
        return weights_at(text, (np.array([_attribute(text, at) for at in some]) for some in sources))
    further = [at for at in range(width) if at not in (shape.source, shape.target)]
    columns = [at for at in further if b"".join(table.headings[at : at + 1]).lower() in HEADINGS]
    columns = [at for at in columns if table.headings[at].lower() == b"weight"] or columns
    doubtful = False
    if not columns:
        cells = {at: list(filter(None, table.column(at))) for at in further if at > shape.source}
        columns = [at for at, filled in cells.items() if filled and kind(filled[:1]) is not str]
        if not columns:
            return None
        doubtful = not all(map(bytes.isdigit, filter(None, table.headings)))
    if len(columns) > 1 or doubtful:
        cause = f"column {columns[0] + 1} may hold the weights; head those 'weight', or leave the column out"
        raise dimacs.fault(text, start, cause)
    weighing = replace(shape, target=columns[0], fewest=max(shape.fewest, columns[0] + 1))
    spans = weighing.target_spans(text, start, refuse)
    return weights_at(text, spans, decimal_comma=table.delimiter == ord(";"))


def _attribute(text: bytes, at: int) -> tuple[int, int]:
    found = ATTRIBUTE.search(text, at, dimacs.line_end(text, at))
    return (found.start(1), len(found[1])) if found else (-1, 1)
