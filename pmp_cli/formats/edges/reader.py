"""The reader of edge lists. Where a file could be read as two graphs, it names the option that says which."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.edges.ends import counts_from, ends_of, with_row_names
from pmp_cli.formats.edges.labels import Labels, every_number, number_vertices
from pmp_cli.formats.edges.table import MISSING, NUMBER, Table, kind, table_of
from pmp_cli.formats.rows import BLANKS, RowShape
from pmp_cli.formats.source import as_utf8
from pmp_cli.formats.table import Reading
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

MISSING_LABEL = re.compile(rb"^(?=.)(%s|\{.*\}|\{'.*)$" % MISSING.pattern, re.M)
SPREADSHEET_ERROR = re.compile(rb"#(?<![^\n]#)(N/A|[A-Z/0]{3,5}[!?])[\t,;]")
WORD_LABEL = re.compile(rb"^(?!%s$).+" % NUMBER.pattern, re.M)
HEADER_OPTIONS = "pass --header if it is no edge, or --no-header if it is one"


class _Rows(NamedTuple):
    labels: Labels
    ends: Int32s
    weighted: bool = False  # As in `Edges`.
    weights: Floats | Int64s | None = None


def parse(text: bytes, reading: Reading) -> FactorGraph:
    text = as_utf8(text)
    table = with_row_names(text, table_of(text, reading))
    warnings: list[str] = []
    if not table.rows:
        _refuse_marked_lines(text, b"#\n%\n" * (reading.format is None))
        found = _Rows(Labels(b""), np.empty((0, 2), np.int32))
        warnings.append("the file holds no edges")
    elif counted := _below_counts(text, table, reading, warnings):
        found = counted
    else:
        columns = ends_of(text, table, reading)
        found = _edges(text, table, columns, reading, warnings)
        labels, ends = found[:2]
        if reading.header is None and not reading.end_headings:
            _refuse_doubtful_first_row(text, table, columns, labels, ends)
        if reading.format is None:
            _refuse_doubtful_labels(text, table, columns, labels.lines)
            _refuse_marked_lines(text, labels.lines)
        if table.titled and not table.headings and kind(table.column(columns[0])) is str:
            warnings.append(f"took the lines above {dimacs.quoted_line(text, table.starts[0])} for a title")
    vertices, notation = len(found.labels), Notation("edges", found.labels)
    if reading.weighs:
        from pmp_cli.formats.graph_problems import cut

        return cut(vertices, found.ends, found.weights, notation, warnings, repeats=True)
    return assembly.listed_graph(vertices, found.ends, notation, warnings, None, True, found.weighted)


def _edges(
    text: bytes, table: Table, columns: tuple[int, int], reading: Reading, warnings: list[str]
) -> _Rows:
    """A row with more columns than the first may list further neighbors, or have a delimiter in a label."""
    first, start, needed = table.rows[0], table.starts[0], max(columns) + 1
    line = text[start : dimacs.line_end(text, start)].rstrip(b" ")
    width = len(first) + len(line) - len(line.rstrip(bytes([table.delimiter])))
    shape = RowShape(
        table.delimiter, *columns, needed, max(width, len(table.headings)), True, table.c_comments
    )
    if reading.ends:
        shape.most = dimacs.INDEX_MAX
    elif table.delimiter == BLANKS:  # Then an empty cell leaves no trace, and a label may have been parted.
        shape.fewest, shape.worded = max(needed, width), kind(first[2:3]) is str

    def refuse(at: int) -> None:
        parted = f"'{chr(table.delimiter)}'".replace("\t", "\\t") if table.delimiter else "blanks"
        expected = f"one edge in {max(needed, width)} columns parted by {parted}, with any quotes closed"
        advice = "a label that holds the delimiter needs quotes, and --ends lets the other columns vary"
        raise dimacs.fault(text, at, f"expected {expected}, found {dimacs.quoted_line(text, at)}; {advice}")

    found = number_vertices(text, lambda: shape.spans(text, start, refuse), warnings)
    weights = None
    if reading.weighs:
        from pmp_cli.formats.edges.weights import weights_of

        weights = weights_of(text, table, shape, refuse)
    if shape.held_more and weights is None:
        joined = " and ".join(dimacs.quoted(first[at]) for at in columns)
        warnings.append(f"using the plain graph: ignored the further columns; the first edge joins {joined}")
    return _Rows(*found, shape.held_more, weights)


def _below_counts(text: bytes, table: Table, reading: Reading, warnings: list[str]) -> _Rows | None:
    """The graph, if the first line counts its vertices and edges."""
    above = table.headings if reading.header else table.rows[0]
    body = table._replace(headings=[]) if reading.header else table.below_first_row()
    ruled_out = reading.header is False or reading.ends or (table.headings and not reading.header)
    if ruled_out or len(above) != 2 or not body.rows:
        return None
    named = [label for row in (above, *body.rows) for label in row[:2]]
    if not all(map(bytes.isdigit, named)):
        return None
    vertices, edges, *seen = map(dimacs.natural, named)
    weighted = all(len(row) == 3 for row in body.rows)  # Then the first line is no edge.
    if max(seen) > vertices or not (weighted or len(body.rows[0]) == 2):
        return None
    remarks: list[str] = []
    found = _edges(text, body, (0, 1), reading, remarks)
    labels, ends = found[:2]
    if not (len(ends) == edges or weighted) or not (whole := every_number(labels, ends, vertices)):
        return None
    if len(ends) < edges:
        cause = f"the first line declares {edges} edges but there are only {len(ends)}"
        remarks.append(dimacs.accept_shortfall(cause, reading.relaxed, text))
    may_be_edge = not (weighted or reading.header) and above[0] != above[1] and all(map(labels.has, above))
    if may_be_edge and not _lists(whole[1], *(np.array([vertices, edges]) - int(whole[0][0]))):
        cause = f"'{vertices} {edges}' may count the vertices and edges; {HEADER_OPTIONS}"
        raise dimacs.fault(text, table.starts[0], cause)
    warnings += remarks
    return found._replace(labels=whole[0], ends=whole[1])


def _lists(ends: Int32s, a: int, b: int) -> bool:
    first, second = ends.T
    return bool((((first == a) & (second == b)) | ((first == b) & (second == a))).any())


def _refuse_doubtful_first_row(
    text: bytes, table: Table, columns: tuple[int, int], labels: Labels, ends: Int32s
) -> None:
    first, start = table.rows[0], table.starts[0]
    if table.headings:
        words = [word for at, word in enumerate(table.headings) if at in columns and kind([word]) is str]
        doubtful, start = any(map(labels.has, words)), text.rfind(b"\n", 0, len(text[:start].rstrip())) + 1
    else:
        # pandas heads unnamed columns 0, 1 and so on, but parts them by a mark, and writes no comment above.
        numbered = counts_from(0, first)
        as_pandas = numbered and table.delimiter != BLANKS and not text[:start].strip()
        in_numbers = any(kind(table.column(at)) is not str for at, cell in enumerate(first) if cell)
        alone = (numbered or not in_numbers) and not np.isin(ends[1:], ends[0]).any()
        doubtful = len(ends) > 1 and (alone or (as_pandas and not _lists(ends[1:], *ends[0])))
    if doubtful:
        raise dimacs.fault(
            text, start, f"{dimacs.quoted_line(text, start)} may be headings; {HEADER_OPTIONS}"
        )


def _refuse_doubtful_labels(text: bytes, table: Table, columns: tuple[int, int], labels: bytes) -> None:
    """Missing values would all be one vertex, and a total below a table of numbers would be an edge."""
    judged = [label for at in columns for label in table.column(at) if not MISSING.fullmatch(label)]
    numeric = 4 * sum(bool(NUMBER.fullmatch(label)) for label in judged) >= 3 * len(judged)
    found = (
        (WORD_LABEL if numeric else MISSING_LABEL).search(labels) if labels.strip(b"0123456789\n") else None
    )
    quoted = text.startswith(b'"', table.starts[0]) and found and b'"%s"' % found[0] not in text
    if found and (numeric or quoted or (found[0].startswith(b"{") and table.delimiter == BLANKS)):
        whole_label = re.compile(rb"(?<![^\s,;\"])%s(?![^\s,;\"])" % re.escape(found[0]))
        place = whole_label.search(text, table.starts[0])
        cause = f"{dimacs.quoted(found[0])} may be a missing value or a remark; delete that line"
        advice = "pass --input-format edges if it is a vertex"
        raise dimacs.fault(text, place.start() if place else table.starts[0], f"{cause}, or {advice}")


def _refuse_marked_lines(text: bytes, labels: bytes) -> None:
    """Where labels begin as comments do, an edge would pass for a comment."""
    if b"#" in text and (found := SPREADSHEET_ERROR.search(text)):
        raise dimacs.fault(text, found.start(1), "a cell holds an error of the spreadsheet; mend that row")
    for mark in b"#", b"%":
        marked = mark in labels and (labels.startswith(mark) or b"\n" + mark in labels)
        if marked and (found := re.search(rb"(?m)^%s[^\s#%%]\S*[\s,;]+\S" % mark, text)):
            cause = f"this line begins with '{mark.decode()}', but may be an edge; quote its label"
            raise dimacs.fault(text, found.start(), f"{cause}, or pass --input-format edges for a comment")
