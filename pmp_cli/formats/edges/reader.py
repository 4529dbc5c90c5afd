"""The reader of edge lists."""

import re

from pmp_cli.errors import InputError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.edges.columns import Columns
from pmp_cli.formats.edges.headings import MISSING, NUMBER, kind
from pmp_cli.formats.edges.labels import number_vertices
from pmp_cli.formats.edges.rivals import is_weighted, refuse_doubtful_tables, refuse_other_tables
from pmp_cli.formats.rows import BLANKS, RowShape
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

DELIMITERS = {BLANKS: "blanks", ord("\t"): "a tab", ord(","): "a comma", ord(";"): "a semicolon"}
HASH_LABEL = re.compile(rb"[\r\n]#[^\s#]")  # As a hashtag or a spreadsheet's #N/A would begin a line.
MISSING_LABEL = re.compile(rb"^(?=.)(%s)$" % MISSING.pattern, re.MULTILINE)


def parse(text: bytes, reading: Reading) -> FactorGraph:
    columns = Columns.of(text)
    refuse_other_tables(text, columns, reading)
    rows = _Rows(text, columns)
    warnings: list[str] = []
    if columns.skipped and not columns.headings:
        warnings.append(f"took the lines up to {dimacs.quoted(columns.skipped[-1])} for headings, not edges")
    labels, ends = number_vertices(
        text, lambda: rows.shape.spans(text, columns.start, rows.odd_row), warnings
    )
    if not reading.stated:
        refuse_doubtful_tables(text, columns)
        _refuse_doubtful_labels(text, columns, labels.lines)
    if not len(ends):
        warnings.append("the file holds no edges")
    if text.find(b"#", columns.start) >= 0 and (found := HASH_LABEL.search(text, columns.start)):
        line = dimacs.line_number(text, found.end())
        warnings.append(f"line {line} begins with '#' and is a comment; such a label needs quotes")
    first = " and ".join(map(dimacs.quoted, columns.labels[:2]))
    if rows.shape.held_more:
        warnings.append(
            f"coloring the plain graph: ignored the further columns; the first edge joins {first}"
        )
    worded = not columns.skipped and all(label.isalpha() for label in columns.labels[:2])
    if worded and 2 < len(labels) < 2 * len(ends) and ends[1:].min() > 1:
        warnings.append(f"{first} occur only in the first line; if they are headings, begin it with '#'")
    return assembly.listed_graph(len(labels), ends, Notation("edges", labels), warnings)


def _refuse_doubtful_labels(text: bytes, columns: Columns, labels: bytes) -> None:
    """Missing values would all be one vertex, and an edge that passes for a comment would be lost."""
    if (b"N" in labels or b"n" in labels) and (missing := MISSING_LABEL.search(labels)):
        quoted = text.startswith(b'"', columns.start) and b'"%s"' % missing[0] not in text
        if quoted or kind(columns.labels) is not str:
            place = re.compile(rb"(?<![^\s,;\"])%s(?![^\s,;\"])" % missing[0]).search(text, columns.start)
            cause = f"{dimacs.quoted(missing[0])} may be a missing value; delete that edge"
            at = place.start() if place else columns.start
            raise dimacs.fault(text, at, f"{cause}, or pass --input-format edges if it is a vertex")
    for mark in (b"#", b"%"):
        marked = mark in labels and (labels.startswith(mark) or b"\n" + mark in labels)
        if marked and (found := re.search(rb"(?<![^\r\n])%s[^\s#%%]" % mark, text)):
            cause = f"some labels begin with '{mark.decode()}', so this may be an edge; quote its label"
            raise dimacs.fault(text, found.start(), f"{cause}, or pass --input-format edges for a comment")


class _Rows:
    """Further columns are dropped only where they cannot be more neighbors, or the rest of a label."""

    def __init__(self, text: bytes, columns: Columns) -> None:
        self.text, self.columns = text, columns
        self.needed = max(columns.source, columns.target) + 1
        self.first = columns.rows[0] if columns.rows else []
        width = max(len(self.first), self.needed)
        self.shape = RowShape(columns.delimiter, columns.source, columns.target, width, width)
        self.shape.worded = width > 2 and not is_weighted(self.first)
        if columns.headings:
            self.shape.fewest, self.shape.most = self.needed, max(width, len(columns.headings))
            self.shape.worded = self.shape.most > 2
        self.shape.c_comments = columns.c_comments

    def odd_row(self, at: int) -> None:
        shape = self.shape
        row = tokenizer.split_row(self.text[at : dimacs.line_end(self.text, at)], shape.delimiter)
        if row is None:
            raise self._fault(at, "text without NUL, and each quote closed on its line where its field ends")
        if len(row) < self.needed or not (row[shape.source] and row[shape.target]):
            raise self._fault(at, f"two vertices parted by {DELIMITERS[shape.delimiter]}")
        wider = max(row, self.first, key=len) if len(row) != len(self.first) else row
        if all(map(NUMBER.fullmatch, row[:2] + wider[:2])):
            harmless = (
                len(wider) == 3 or len(row) == len(self.first) or not all(map(bytes.isdigit, wider[2:]))
            )
        else:
            harmless = is_weighted(wider) or (shape.delimiter != BLANKS and len(row) <= len(self.first))
        before = (shape.fewest, shape.most, shape.worded)
        shape.fewest, shape.most = min(shape.fewest, len(row)), max(shape.most, len(row))
        shape.worded |= len(row) > 2 and not is_weighted(row)
        if not harmless or before == (shape.fewest, shape.most, shape.worded):
            advice = "one edge to a line, and quotes around a label that holds the delimiter"
            raise self._fault(at, f"{len(self.first)} columns like those of the first edge ({advice})")

    def _fault(self, at: int, expected: str) -> InputError:
        return dimacs.fault(self.text, at, f"expected {expected}, found {dimacs.quoted_line(self.text, at)}")
