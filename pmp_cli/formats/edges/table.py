"""The first lines of an edge list as a table: its delimiter, its title and its headings."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.headings import Row, named_ends, numbered_stem
from pmp_cli.formats.rows import BLANKS
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer

JUDGED_LINES, MOST_TITLE_LINES = 200, 20
NUMBER = re.compile(rb"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
MISSING = re.compile(rb"NA|#?N/A|n/a|<NA>|[nN]a[nN]|NULL|null|None|")
LINE = re.compile(rb"^(?![ \t]*+[#%%]|sep=.$|(?:[ \t,;]|\"\")*+$).{1,%d}" % dimacs.SAMPLE, re.M)
STATED_DELIMITER = re.compile(rb"sep=(.)\n")  # As Excel reads it.
SPACED_NUMBERS = re.compile(rb"\s*+[-\d.]++(?=\t*+(?: |\t[-\d.]++ )|\t\t)\s++[-\d.]++(?!\S)")
# What may hold a mark without being parted by it: quotes, tuples, NetworkX's attributes, a comment, padding.
OPAQUE = re.compile(rb'"[^"]*"|\([^()]*\)|\[[^][]*\]|(?<=[\s,;])(\{|# ).*|(?<=[,;])\s+')
DECIMAL_COMMA = re.compile(rb"(?<=;)-?\d++,\d++(?=;|$)")
DIMACS_COMMENT = re.compile(rb"[cC](?!\S)")


class Table(NamedTuple):
    delimiter: int
    starts: list[int]  # Where each of the `rows` begins.
    rows: list[Row]  # The first, less the title and the headings.
    headings: Row
    titled: bool
    c_comments: bool  # Whether a lone `c` opens a comment.

    def below_first_row(self) -> Table:
        return self._replace(starts=self.starts[1:], rows=self.rows[1:])

    def column(self, at: int) -> Row:
        return [row[at] for row in self.rows if at < len(row)]


def table_of(text: bytes, reading: Reading) -> Table:
    lines = list(islice(LINE.finditer(text), JUDGED_LINES))
    others = [line for line in lines if not DIMACS_COMMENT.match(line[0])]
    comments = [line[0] for line in lines if DIMACS_COMMENT.match(line[0])]
    c_comments = any(len(line.split()) != 2 for line in comments) and bool(others)
    if c_comments := c_comments and all(re.match(rb"\s*\d+\s+\d", line[0]) for line in others):
        lines = others
    delimiter = _delimiter(text, lines, reading)
    rows = [tokenizer.split_row(line[0], delimiter) or [line[0]] for line in lines]
    indented = bool(lines) and lines[0][0][:1].isspace() and not lines[-1][0][:1].isspace()
    if indented and len(rows[0]) + 1 == len(rows[-1]) and (delimiter != BLANKS or kind(rows[0]) is str):
        rows[0].insert(0, b"")  # pandas and R leave the heading above the row names empty.
    title, headed = _top(rows, reading)
    starts, first = [line.start() for line in lines], title + headed
    return Table(
        delimiter, starts[first:], rows[first:], rows[title] if headed else [], title > 0, c_comments
    )


def _delimiter(text: bytes, lines: list[re.Match[bytes]], reading: Reading) -> int:
    """The mark that parts the most lines, and at least half. A tab goes before a comma or a semicolon."""
    if reading.delimiter is not None:
        return BLANKS if reading.delimiter == " " else ord(reading.delimiter)
    if stated := STATED_DELIMITER.match(text):
        return ord(stated[1])
    bare = [DECIMAL_COMMA.sub(b"0", OPAQUE.sub(b"x", line[0].strip())) for line in lines]
    mixed = any(b"\t" not in line and len(line.split()) == 2 for line in bare[MOST_TITLE_LINES:] or bare[-2:])
    parted = {mark: sum(mark in line for line in bare) for mark in b"\t,;"[mixed:]}
    mark = max(parted, key=parted.__getitem__)
    if not lines or 2 * parted[mark] < len(lines) or mark not in b"".join(bare[-2:]):
        return BLANKS
    if any(SPACED_NUMBERS.match(line[0]) for line in lines[-2:] if mark in line[0] or mark == ord("\t")):
        return BLANKS
    rival = "a semicolon" if mark == ord(",") and parted[ord(";")] == parted[mark] else None
    if mark != ord("\t") and all(re.fullmatch(rb"\S+[,;]\S+ \S+[,;]\S+", line) for line in bare):
        rival = "a space"
    if rival:
        cause = f"the columns could be parted by '{chr(mark)}' or by {rival}; say which with --delimiter"
        raise dimacs.fault(text, lines[0].start(), cause)
    return mark


def _top(rows: list[Row], reading: Reading) -> tuple[int, bool]:
    """The number of lines in the title, and whether headings follow it. No word of a title occurs again."""
    title = 0
    for place, row in enumerate(rows[:MOST_TITLE_LINES]):
        below = rows[place + 1 :]
        if reading.header is not False and _are_headings(row, below, reading):
            return place, True
        if all(map(NUMBER.fullmatch, row[:2])) or _recurs(row, below) or not below:
            break
        prose = len(row) > len(below[-1]) and not NUMBER.fullmatch(row[-1]) and reading.header is not False
        title += place == title and (len(row) < 2 or prose)
    return title, bool(reading.header and rows)


def _are_headings(row: Row, below: list[Row], reading: Reading) -> bool:
    """They name the ends, leave the first column unnamed, or have a word above a column of numbers."""
    if reading.end_headings:
        return set(reading.end_headings) <= set(row)
    unnamed = len(row) > 2 and not row[0] and any(other[0] for other in below)
    if len(row) < 2 or unnamed or named_ends(row):
        return len(row) > 1
    while row[:1] == [b""] and not any(other[0] for other in below if other):  # An empty column.
        row, below = row[1:], [other[1:] for other in below]
    if any(NUMBER.fullmatch(word) or MISSING.fullmatch(word) for word in row[:2]) or _recurs(row[:2], below):
        return False
    stem = numbered_stem(row)
    if stem and not any(word[:-1].rstrip(b"0123456789") == stem for other in below for word in other):
        return bool(below)
    columns = zip(row, zip(*below, strict=False), strict=False)
    return any(kind([word]) is str and kind(list(column)) is not str for word, column in columns)


def _recurs(words: Row, below: list[Row]) -> bool:
    wanted = {word for word in words if kind([word]) is str}
    return any(not wanted.isdisjoint(row) for row in below)


def kind(fields: Row) -> type:
    """What a column holds, missing values aside: `int`, `float` or `str`. R writes 100000 as 1e+05."""
    fields = [field for field in fields if not MISSING.fullmatch(field)]
    if not all(map(NUMBER.fullmatch, fields)):
        return str
    return float if any(float(field.replace(b",", b".")) % 1 for field in fields) else int
