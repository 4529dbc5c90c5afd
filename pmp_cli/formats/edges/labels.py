"""Numbering the vertices of an edge list, without a Python object for each label."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.table import NUMBER
from pmp_cli.formats.rows import room_for_ends
from pmp_cli.kernels.text import tokenizer
from pmp_cli.kernels.text.printer import print_lines
from pmp_cli.stopping import checkpoint

AT_ONCE = 1 << 18
COMPARED_LABELS = 20_000  # How many are searched for signs of a typing slip.
NO_PLAIN_NUMBER = re.compile(rb"^(?!(0|[1-9]\d{0,17})$).", re.MULTILINE)
NO_WHOLE_NUMBER = re.compile(rb"^(?!((0|[1-9]\d*+)(\.0)?|\d(\.\d++)?[eE]\+\d\d)$).", re.MULTILINE)


class Labels(Sequence[str]):
    """Labels held as the lines of one text."""

    def __init__(self, lines: bytes) -> None:
        self.lines, self.length = lines, lines.count(b"\n")

    def has(self, label: bytes) -> bool:
        return b"\n%s\n" % label in b"\n" + self.lines

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index := range(self.length)[index], range):
            return [self[place] for place in index]
        return self.lines[self._starts[index] : self._starts[index + 1] - 1].decode()

    def __iter__(self) -> Iterator[str]:
        at = 0
        while at < len(self.lines):
            end = self.lines.index(b"\n", min(at + AT_ONCE, len(self.lines) - 1))
            yield from self.lines[at:end].decode().split("\n")
            at = end + 1

    @cached_property
    def _starts(self) -> Int64s:
        return np.append(0, np.flatnonzero(np.frombuffer(self.lines, np.uint8) == ord("\n")) + 1)


def number_vertices(
    text: bytes, batches: Callable[[], Iterator[Int64s]], warnings: list[str]
) -> tuple[Labels, Int32s]:
    """The labels and the edges. Plain numbers are put in order; other labels keep that of the file."""
    ends = room_for_ends(text)
    if found := _small_numbers(text, batches(), ends):
        return found
    lines, ends = _any_labels(text, batches(), ends)
    if not NO_PLAIN_NUMBER.search(lines):
        order = np.argsort(numbers := np.fromstring(lines, np.int64, sep="\n"))
        ranks = np.empty(len(order), np.int32)
        ranks[order] = np.arange(len(order))
        return _numerals(numbers[order]), _renumbered(ends, ranks)
    if merged := _respelled_numbers(lines, ends):
        return merged
    labels = Labels(lines)
    if twins := _twins(list(islice(labels, COMPARED_LABELS))):
        warnings.append(f"{twins[0]!a} and {twins[1]!a} are two vertices; labels are compared as text")
    return labels, ends.reshape(-1, 2)


def every_number(labels: Labels, ends: Int32s, count: int) -> tuple[Labels, Int32s] | None:
    """The same edges on `count` vertices, numbered from 1, or from 0 if that occurs, if they fit."""
    if NO_PLAIN_NUMBER.search(labels.lines):
        return None
    numbers = np.fromstring(labels.lines, np.int64, sep="\n")
    if numbers[-1] >= (first := min(numbers[0], 1)) + count:
        return None
    dimacs.check_variables(count)
    return _numerals(np.arange(first, first + count)), (numbers - first).astype(np.int32)[ends]


def _respelled_numbers(lines: bytes, ends: Int32s) -> tuple[Labels, Int32s] | None:
    """One vertex for a number with two spellings: pandas writes a float as `7.0`, and R `1e+05`."""
    if NO_WHOLE_NUMBER.search(lines):
        return None
    numbers = np.fromstring(lines, np.float64, sep="\n")
    values, ranks = np.unique(numbers, return_inverse=True)
    if len(values) == len(numbers) or (values % 1).any() or values[-1] >= 2**53:
        return None
    return _numerals(values.astype(np.int64)), _renumbered(ends, ranks.astype(np.int32))


def _twins(labels: list[str]) -> tuple[str, str] | None:
    """Two labels that are the same number, or the same text but for case, spacing or Unicode's spelling."""
    first: dict[object, str] = {}
    for label in labels:
        meaning: object = unicodedata.normalize("NFKC", label)
        if len(label) > 1:  # `a` and `A` are often two vertices by design.
            meaning = " ".join(str(meaning).casefold().split())
        if len(label) < 30 and NUMBER.fullmatch(label.encode()):
            with suppress(ArithmeticError):
                meaning = Decimal(label)
        if first.setdefault(meaning, label) != label:
            return first[meaning], label
    return None


def _small_numbers(text: bytes, batches: Iterator[Int64s], ends: Int32s) -> tuple[Labels, Int32s] | None:
    """Numbers that leave few gaps index an array, which is faster than hashing them."""
    filled = highest = 0
    for spans in batches:
        numbers = ends[filled : filled + len(spans) // 2]
        if tokenizer.read_numbers(text, spans, numbers) < len(numbers):
            return None
        if (highest := max(highest, int(numbers.max(initial=0)))) > len(ends) + (1 << 16):
            return None
        filled += len(numbers)
    ends, present = ends[:filled], np.zeros(highest + 1, bool)
    for at in range(0, filled, AT_ONCE):
        checkpoint()
        present[ends[at : at + AT_ONCE]] = True
    labels = np.flatnonzero(present)
    dimacs.check_variables(len(labels))
    if len(labels) and labels[0] + len(labels) == highest + 1:
        ends -= int(labels[0])
        return _numerals(labels), ends.reshape(-1, 2)
    return _numerals(labels), _renumbered(ends, np.cumsum(present, dtype=np.int32) - np.int32(1))


def _any_labels(text: bytes, batches: Iterator[Int64s], ends: Int32s) -> tuple[bytes, Int32s]:
    table, filled = tokenizer.LabelTable(), 0
    for spans in batches:
        table.number(text, spans, ends[filled : filled + len(spans) // 2])
        filled += len(spans) // 2
        dimacs.check_variables(table.count)
    return table.lines(), ends[:filled]


def _numerals(numbers: Int64s) -> Labels:
    pieces = np.array_split(numbers, len(numbers) // AT_ONCE + 1)
    return Labels(b"".join(print_lines(piece, np.ones_like(piece), b"", b"") for piece in pieces))


def _renumbered(ends: Int32s, numbers: Int32s) -> Int32s:
    for at in range(0, len(ends), AT_ONCE):
        checkpoint()
        ends[at : at + AT_ONCE] = numbers.take(ends[at : at + AT_ONCE])
    return ends.reshape(-1, 2)
