"""Judging from its first lines how an edge list is laid out."""

from __future__ import annotations

import re
from typing import NamedTuple

from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.headings import NUMBER, Row, ends_under, has_row_names
from pmp_cli.formats.rows import BLANKS
from pmp_cli.kernels.text import tokenizer

MOST_TITLE_LINES = 20
SKIPPED = re.compile(rb"(?:[ \t,;]*+(?:[\r\n]|\Z)|\s*+[#%][^\r\n]*+|sep=.(?![^\r\n]))*")
SPACED_NUMBERS = re.compile(rb"[-\d.]++ ++[-\d.]|[-\d.]++\t\t|[-\d.]++\t[-\d.]++ ")
QUOTED_ROW_NAME = re.compile(rb'"[^"]*+"([ \t,;])[-+.\de]++\1[-+.\de]++(?![^\s,;])')  # Then two numbers.
TWO_NUMBERS = re.compile(rb"[-\d.]++[ \t]++[-\d.]++(?!\S)")
DIMACS_COMMENT = re.compile(rb"[cC](?!\S)")
NO_TEXT = re.compile(rb"[\0-\x08\x0e-\x1a]")


class Columns(NamedTuple):
    start: int  # Where the edges begin.
    delimiter: int
    rows: list[Row]  # The fields of the first edges.
    skipped: list[bytes]  # The lines of title and headings before them.
    headings: Row  # If the last of those is known to head the columns.
    source: int = 0
    target: int = 1
    named: bool = False  # Whether the headings say that these two are the ends.
    c_comments: bool = False

    @classmethod
    def of(cls, text: bytes) -> Columns:
        starts: list[int] = []
        lines: list[bytes] = []
        at = 0
        while len(lines) < 200 and (at := _next_row(text, at)) < len(text):
            if starts and at > starts[0] + dimacs.SAMPLE:
                break
            starts.append(at)
            at = dimacs.line_end(text, at)
            lines.append(text[starts[-1] : min(at, starts[-1] + dimacs.SAMPLE)])
        if _has_dimacs_comments(lines):
            first = next(at for at, line in enumerate(lines) if not DIMACS_COMMENT.match(line))
            pairs = [line for line in lines if not DIMACS_COMMENT.match(line)]
            fields = [tokenizer.split_row(line, BLANKS) or [line] for line in pairs]
            return cls(starts[first], BLANKS, fields, [], [], c_comments=True)
        delimiter = _delimiter(lines)
        rows = [tokenizer.split_row(line, delimiter) or [line] for line in lines]
        for place, row in enumerate(rows[:MOST_TITLE_LINES]):
            first = place + 1
            indented = [text[start - 1 : start] in (b" ", b"\t") for start in starts[place : place + 2]]
            quoted = all(line.startswith(b'"') for line in lines[place:])
            short = has_row_names(row, rows[first:], indented == [True, False], quoted)
            headings = [b"", *row] if short else row
            ends = ends_under(headings, rows[first:], short or lines[place].startswith(b'""'))
            # Where blanks part more words than there are columns, a word's place says nothing.
            wordy = delimiter == BLANKS and len(row) > max(map(len, rows[first:]), default=len(row))
            if ends and not (wordy and ends[:2] != (0, 1)):
                start = starts[first] if first < len(starts) else at
                return cls(start, delimiter, rows[first:], lines[:first], headings, *ends)
            if len(row) > 1 and all(row) and len(row) >= len(rows[-1]):
                break
        if lines and all(map(QUOTED_ROW_NAME.match, lines)):
            return cls(starts[0], delimiter, rows, [], [], 1, 2)
        first = _title_lines(rows)
        return cls(starts[first] if starts else at, delimiter, rows[first:], lines[:first], [])

    @property
    def labels(self) -> list[bytes]:
        return [row[end] for row in self.rows for end in (self.source, self.target) if end < len(row)]

    @property
    def numeric(self) -> bool:
        """Whether the first edges, or most of them, join numbers."""
        numbers = [bool(NUMBER.fullmatch(label)) for label in self.labels]
        return all(numbers[:2]) and 2 * sum(numbers) > len(numbers)

    @property
    def tabular(self) -> bool:
        """Whether the rows look more like a table than like prose or binary data."""
        if any(NO_TEXT.search(field) for row in self.rows for field in row):
            return False
        if self.headings or (self.delimiter != BLANKS and len(set(map(len, self.rows))) == 1):
            return True
        paired = [len(row) > 1 and all(map(NUMBER.fullmatch, row[2:])) for row in self.rows]
        return paired[0] and 3 * sum(paired) >= 2 * len(paired)


def _next_row(text: bytes, at: int) -> int:
    skipped = SKIPPED.match(text, at)
    assert skipped is not None
    at = skipped.end()
    while at < len(text) and text[at] in b" \t\v\f":
        at += 1
    return at


def _has_dimacs_comments(lines: list[bytes]) -> bool:
    """Among pairs of numbers, lines of words behind a lone `c` are no edges."""
    comments = [line for line in lines if DIMACS_COMMENT.match(line)]
    numbers = sum(bool(TWO_NUMBERS.match(line)) for line in lines)
    worded = any(not re.fullmatch(rb"c[-\d.\s]+", line) for line in comments)
    return worded and 0 < numbers == len(lines) - len(comments)


def _delimiter(lines: list[bytes]) -> int:
    """A mark that parts most of the lines, unless blanks have already parted two numbers."""
    if 2 * sum(bool(TWO_NUMBERS.match(line)) for line in lines) >= len(lines):
        # Under headings that tabs part, a field may be empty or hold spaces.
        headed = bool(lines) and not TWO_NUMBERS.match(lines[0]) and all(b"\t" in line for line in lines)
        return ord("\t") if headed and not any(map(SPACED_NUMBERS.match, lines)) else BLANKS
    bare = [
        re.sub(rb'"[^"]*"|\([^()]*\)|\[\d*,\d*\]|(?<=[\s,;])(\{|# ).*', b"x", line.strip()) for line in lines
    ]
    bare = [re.sub(rb"(?<=[,;])\s+", b"", line) for line in bare]
    for mark in b"\t;,":
        parted = [mark in line for line in bare]
        # Tabs and spaces may be mixed, so one line of two words without a tab leaves the tab a blank.
        mixed = mark == ord("\t") and any(mark not in line and len(line.split()) == 2 for line in bare[1:])
        if 2 * sum(parted) > len(bare) or (parted[-1] and 2 * sum(parted) == len(bare)):
            return BLANKS if mixed else mark
    return BLANKS


def _title_lines(rows: list[Row]) -> int:
    """Lines of words above nothing but pairs of numbers are a title or headings."""
    paired = [len(row) > 1 and all(map(NUMBER.fullmatch, row[:2])) for row in rows]
    first = paired.index(True) if any(paired) else 0
    if not all(paired[first:]) or any(NUMBER.fullmatch(field) for row in rows[:first] for field in row[:2]):
        return 0
    return first if sum(len(row) == 2 for row in rows[:first]) <= 1 or len(rows) > 10 * first else 0
