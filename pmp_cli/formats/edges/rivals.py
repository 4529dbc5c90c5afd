"""Other tables that would pass for a list of edges, and would then give a different graph.

What cannot be an edge list is always refused. What could be either is refused unless the format was stated.
"""

import re
from itertools import islice

from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.columns import Columns
from pmp_cli.formats.edges.headings import (
    ATTRIBUTES,
    NUMBER,
    Row,
    column,
    counts_from,
    distinct,
    kind,
    simplified,
)
from pmp_cli.formats.rows import BLANKS
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer

MATRIX = "an adjacency matrix; write it as Matrix Market, or as one edge to a line"
HEAD_THEM = "give each column a heading, with 'source' and 'target' for the ends"
DATA_LINE = re.compile(rb"(?<![^\r\n])[ \t]*+[^\s#%]")
TRUTHS = {b"true": 1.0, b"false": 0.0, b"na": 0.0, b"nan": 0.0, b"inf": 0.0, b"": 0.0}  # In a matrix.
MOST_EDGE_COLUMNS = 5  # A square table that is any wider is more likely a matrix.


def refuse_other_tables(text: bytes, columns: Columns, reading: Reading) -> None:
    if columns.named or not columns.rows:
        return
    if other := _certain(text, columns):
        raise dimacs.fault(text, columns.start, f"expected a list of edges, but this looks like {other}")
    if not reading.stated and not reading.named and (counts := _counts(text, columns)):
        raise dimacs.fault(
            text,
            columns.start,
            f"expected a 'p edge' line or an edge, but '{counts}' may count the vertices and edges; "
            "delete that line, or pass --input-format edges if it is an edge",
        )


def refuse_doubtful_tables(text: bytes, columns: Columns) -> None:
    if not columns.rows or (columns.named and len(columns.headings) >= len(columns.rows[0])):
        return
    other = MATRIX if not columns.named and _may_be_matrix(text, columns) else _unheaded(columns)
    if other:
        first = " and ".join(map(dimacs.quoted, columns.labels[:2]))
        advice = f"or pass --input-format edges if the first edge joins {first}"
        raise dimacs.fault(text, columns.start, f"this could be a list of edges, or {other}, {advice}")


def is_weighted(row: Row) -> bool:
    return len(row) > 2 and bool(NUMBER.fullmatch(row[2]))


def _certain(text: bytes, columns: Columns) -> str | None:
    rows = [row[columns.source :] for row in columns.rows if len(row) > 1]
    names = column(columns.rows, 0)
    if columns.source and columns.headings[1:] == names and kind(names) is str and _values(rows):
        return MATRIX
    if len(rows) > 2 and len(rows[0]) > 2 and _are_bits(_values([row[:2] for row in rows])):
        return MATRIX
    if columns.delimiter != BLANKS or columns.headings or columns.source:
        return None
    if any(row[1].startswith((b"{}", b"{'")) for row in rows):
        return "an adjacency list"
    if rows and all(b"." in row[1] and NUMBER.fullmatch(row[1]) and b"." not in row[0] for row in rows):
        return "neighbors and their weights (LGL)"
    if any(len(row) > 2 and not is_weighted(row) for row in rows):
        line = text[columns.start : dimacs.line_end(text, columns.start)]
        if line.rstrip().endswith(b"}"):
            return "labels with spaces in them; quote them, or part the columns by tabs or commas"
    return None


def _values(rows: list[Row]) -> list[list[float]]:
    """The numbers of a table, with 0 for a missing one. None at all if it holds anything else."""
    try:
        return [
            [
                TRUTHS[field.lower()] if field.lower() in TRUTHS else float(field.replace(b",", b"."))
                for field in row
            ]
            for row in rows
        ]
    except ValueError:
        return []


def _are_bits(values: list[list[float]]) -> bool:
    return bool(values) and all(value in (0, 1) for row in values for value in row)


def _has_lines(text: bytes, at: int, counts: tuple[int, ...]) -> bool:
    """Whether the number of lines from `at` on that are no comments is one of `counts`."""
    at = max(text.rfind(b"\n", 0, at), text.rfind(b"\r", 0, at)) + 1
    most = text.count(b"\n", at) or text.count(b"\r", at)
    if most + 1 < min(counts):
        return False
    if text.find(b"#", at) < 0 and text.find(b"%", at) < 0 and most > 2 * max(counts) + 10:
        return False
    return sum(1 for _ in islice(DATA_LINE.finditer(text, at), max(counts) + 1)) in counts


def _counts(text: bytes, columns: Columns) -> str | None:
    """A first line that fits the numbers of vertices and edges too well to be an edge."""
    first, *others = columns.rows
    if len(first) != 2 or not others or columns.skipped or not all(map(bytes.isdigit, columns.labels)):
        return None
    vertices, edges = map(dimacs.natural, first)
    if any(dimacs.natural(label) > vertices for label in columns.labels[2:]):
        return None
    # METIS has a line of neighbors for each vertex.
    neighbors = len(others[0]) > 2 and kind([field for row in others for field in row]) is int
    lines = (edges + 1, vertices + 1) if neighbors else (edges + 1,)
    return f"{vertices} {edges}" if _has_lines(text, columns.start, lines) else None


def _may_be_matrix(text: bytes, columns: Columns) -> bool:
    """With or without row names, and headings that are the numbers of the columns."""
    first = tokenizer.split_row(text[columns.start : dimacs.line_end(text, columns.start)], columns.delimiter)
    width = max(len(first or ()), len(columns.headings), *map(len, columns.rows))
    if width < 3 or any(map(ATTRIBUTES.fullmatch, simplified(columns.headings))):
        return False
    numbered = not columns.skipped and any(counts_from(start, columns.rows[0]) for start in (0, 1))
    for top in range(1 + numbered):
        rows = [row + [b""] * (min(width, 200) - len(row)) for row in columns.rows[top:]]
        for left in (0, 1) if not columns.source and distinct(column(rows, 0)) else (columns.source,):
            size, values = width - left, _values([row[left : left + 200] for row in rows])
            if size > 2 and values:
                square = _has_lines(text, columns.start, (size + top,))
                if (
                    _is_square_matrix(values, size)
                    if square
                    else left == columns.source and _are_no_ends(values)
                ):
                    return True
    return False


def _is_square_matrix(values: list[list[float]], size: int) -> bool:
    features = all(any(value % 1 for value in row[2:]) for row in values)  # Beside two columns of vertices.
    if (size > MOST_EDGE_COLUMNS and not features) or len(values) != size:
        return True
    hollow = not any(row[at] for at, row in enumerate(values))
    symmetric = values == [list(other) for other in zip(*values, strict=True)]
    return hollow or symmetric or _are_no_ends(values)


def _are_no_ends(values: list[list[float]]) -> bool:
    """Whether the first two columns hold fractions, are mostly 0, or begin wide rows of 0s and 1s."""
    pairs = [row[:2] for row in values]
    fractions = any(value % 1 for pair in pairs for value in pair)
    return fractions or 2 * pairs.count([0, 0]) > len(pairs) or (len(values[0]) > 3 and _are_bits(values))


def _unheaded(columns: Columns) -> str | None:
    """What else a table may be whose third column looks like one of vertices."""
    rows = columns.rows
    first, second, third = (column(rows, at) for at in range(3))
    short = len(columns.headings) + 1 == len(rows[0])
    words = simplified(columns.headings)
    explained = not short and (words[:2] == [b"u", b"v"] or any(map(ATTRIBUTES.fullmatch, words[2:3])))
    if (columns.source, columns.target) != (0, 1) or not third or explained:
        return None
    if _may_be_transposed(rows) and not columns.skipped:
        return "have its edges side by side; write one edge to a line"
    if kind(second) is kind(third) and len(third) == len(rows) > 1 and _may_have_row_names(columns):
        return f"have row names in its first column; {HEAD_THEM}"
    labels = set(columns.labels)
    listed = [field in labels and field not in row[:2] for row in rows for field in row[2:3]]
    if kind(third) is str and kind(third) in (kind(first), kind(second)) and 3 * sum(listed) >= len(listed):
        return f"have vertices in its third column too; {HEAD_THEM}"
    if len(third) < len(rows) and all(listed) and distinct(first):
        return "list the neighbors of each vertex; write one edge to a line"
    return None


def _may_be_transposed(rows: list[Row]) -> bool:
    """A row of sources above a row of targets, or all ends in one row."""
    if len(rows) > 2 or len(rows[0]) != len(rows[-1]) or not all(map(bytes.isdigit, rows[0] + rows[-1])):
        return False
    if len(rows[0]) > MOST_EDGE_COLUMNS or len(rows) == 1:
        return len(rows[0]) > 3
    edges = [frozenset(pair) for pair in zip(*rows, strict=True)]
    simple = distinct(edges) and min(map(len, edges)) == 2
    return simple and (len(edges) > 3 or edges[2] <= edges[0] | edges[1])


def _may_have_row_names(columns: Columns) -> bool:
    """Whether the second and third columns make as likely a graph as the first and second."""
    first, second, third = (column(columns.rows, at) for at in range(3))
    if not distinct(first) or kind(first) is not int or len(set(third)) == 1:
        return False
    above = tokenizer.split_row(columns.skipped[-1], columns.delimiter) if columns.skipped else None
    short = above is not None and len(above) + 1 == len(columns.rows[0])
    counted = counts_from(0, first) or counts_from(1, first)
    if kind(second) is not int or short:
        return counted or short
    pairs = list(zip(second, third, strict=True))
    edges = {pair for pair in pairs if pair[0] != pair[1]}
    if not counted or len(pairs) < 3 or 3 * len(edges) <= 2 * len(pairs):
        return False
    after = b"%d" % (int(first[-1]) + 1)
    if second[:-1] == first[1:] and second[-1] in (first[0], after) and third[:-1] != second[1:]:
        # A path or a cycle with weights, unless pandas wrote each vertex beside its parent.
        return columns.delimiter != BLANKS and set(third) <= {*first, after}
    return not set(second).isdisjoint(third) or len(set(second) - set(first)) > 1
