"""Integers, ranges and domains as both versions write them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp.document import shown
from pmp_cli.model.domains import Domains, SpannedSets, among_spans

Ranges: TypeAlias = tuple[tuple[int, int], ...]  # (first, last), ascending and apart.

INTEGER = re.compile(r"[-+]?[0-9]+")
DIGITS = 18  # So that sums of a few values stay within 64 bits.
_DOTS = re.compile(r" ?\.\. ?")


def integer(word: str) -> int:
    if not INTEGER.fullmatch(word):
        if re.fullmatch(r"[-+]?infinity|[-+]?[0-9]+[./][0-9]+", word, re.IGNORECASE):
            raise UnsupportedError(f"the value {shown(word)} is not supported: only integers are")
        raise InputError(f"expected an integer, found {shown(word)}")
    if len(word.lstrip("+-")) > DIGITS:
        raise UnsupportedError(f"the integer {shown(word)} is not supported: it has over {DIGITS} digits")
    return int(word)


def bounds(word: str) -> tuple[int, int]:
    """The ends of `first..last`, or of a lone integer."""
    first, dots, last = word.partition("..")
    low = integer(first)
    high = integer(last) if dots else low
    if low > high:
        raise InputError(f"the range {shown(word)} runs backward")
    return low, high


def ranges(text: str) -> Ranges:
    """A list of integers and ranges, not yet expanded."""
    merged: list[tuple[int, int]] = []
    for low, high in sorted(map(bounds, _DOTS.sub("..", " ".join(text.split())).split())):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return tuple(merged)


def values_within(values: Int64s, spans: Ranges) -> Int64s:
    return values[among_spans(values, np.array(spans, np.int64).reshape(-1, 2))]


class DomainSets:
    """The distinct domains of a file."""

    def __init__(self) -> None:
        self._by_text: dict[str, int] = {}
        self._by_ranges: dict[Ranges, int] = {}
        self.sizes: list[int] = []

    def number(self, text: str) -> int:
        if text not in self._by_text:
            spans = ranges(text)
            if spans not in self._by_ranges:
                size = sum(high - low + 1 for low, high in spans)
                limits.DOMAIN_WIDTH.check(size)
                self._by_ranges[spans] = len(self.sizes)
                self.sizes.append(size)
            self._by_text[text] = self._by_ranges[spans]
        return self._by_text[text]

    def expand(self, which: Sequence[int] | Int32s) -> Domains:
        """The domains of variables that have these domain numbers."""
        used = np.bincount(np.asarray(which, np.int32), minlength=len(self.sizes)) > 0
        sets = [np.array(spans, np.int64).reshape(-1, 2) for spans, n in self._by_ranges.items() if used[n]]
        return Domains(SpannedSets(sets), (np.cumsum(used, dtype=np.int32) - 1)[np.asarray(which, np.int32)])
