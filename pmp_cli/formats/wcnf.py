"""The WCNF reader: the form with a `p wcnf` line, and that of 2022 with `h` for hard clauses."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import UnsupportedError
from pmp_cli.formats import dimacs
from pmp_cli.formats.assembly import weighted_formula
from pmp_cli.formats.clauses import (
    INNER_ZERO,
    ClauseLines,
    accept_doubt,
    has_inner_zero,
    irregular_line,
    unsupported,
)
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import LiteralNotation

SHAPE = "p wcnf VARIABLES CLAUSES [TOP]"
BEYOND_SCANNER = 2**64 - 1  # The tokenizer halts at weights from here on, so this top makes none hard.
WEIGHT = re.compile(rb"\d+\.?\d*([eE][-+]?\d{1,2})?")
TWO_ZEROS = re.compile(rb"[ \t]0[ \t]++0[ \t]*+\n")  # The second would be the next line's weight.


@dataclass(frozen=True)
class WeightedNotation(LiteralNotation):
    """For a file in which hard and soft clauses may alternate."""

    hard_places: Int64s = field(kw_only=True, compare=False)  # Of each hard clause among all, from 0.


def parse(text: bytes, reading: Reading) -> FactorGraph:
    relaxed = reading.relaxed
    header, top, at = None, None, dimacs.next_token(text, 0)
    if text[at : at + 1] in (b"p", b"P"):
        words, _ = dimacs.line_words(text, at, 5)
        if words[:2] == [b"p", b"wcnf+"]:
            raise unsupported(text, at, "WCNF with cardinality constraints (WCNF+)")
        if words[:2] != [b"p", b"wcnf"]:
            raise dimacs.fault(text, at, f"expected '{SHAPE}', found {dimacs.quoted_line(text, at)}")
        header, end = dimacs.read_header(text, at, SHAPE, optional=1)
        top, at = _weight(words[4], text, at) if len(words) > 4 else None, end
    odd = irregular_line(text, at, weighted=True)
    crowded = has_inner_zero(text, odd, weighted=True)
    doubt = f"expected one clause to a line, but {INNER_ZERO if crowded else 'this one lacks its final 0'}"
    if crowded and header is None:  # At once, since what follows such a 0 may not scan.
        accept_doubt(doubt, relaxed, text, odd)
    lines = _WeightedLines(text, at, top)
    variables, clauses = lines.clauses(header, relaxed)
    if odd < lines.end and (crowded or dimacs.next_token(text, dimacs.line_end(text, odd)) < lines.end):
        counted = header is not None and header.constraints == clauses.count
        if not counted or (crowded and dimacs.search(TWO_ZEROS, text)):
            lines.warnings.append(accept_doubt(doubt, relaxed, text, odd))
    if header is None and not clauses.count:
        lines.warnings.append("the file holds no clauses")
    assert lines.weights is not None
    weights = lines.weights[: clauses.count]
    hard = weights == tokenizer.HARD
    graph = weighted_formula(
        variables, clauses.subset(hard), clauses.subset(~hard), weights[~hard], lines.warnings
    )
    return replace(graph, notation=WeightedNotation("wcnf", hard_places=np.flatnonzero(hard)))


def _weight(word: bytes, text: bytes, at: int) -> int:
    if len(word) > 100:
        raise UnsupportedError("a weight has over 100 digits", line=dimacs.line_number(text, at))
    if not WEIGHT.fullmatch(word) or (weight := Decimal(word.decode())) != int(weight):
        cause = f"expected a weight, which is a whole number of at least 0, found {dimacs.quoted(word)}"
        raise dimacs.fault(text, at, cause)
    return int(weight)


class _WeightedLines(ClauseLines):
    def __init__(self, text: bytes, at: int, top: int | None) -> None:
        self.top = top
        super().__init__(text, at, BEYOND_SCANNER if top is None else min(top, BEYOND_SCANNER))

    def other_token(self, word: bytes, at: int) -> int:
        if self.unfinished:
            if word.lower() == b"h":
                raise dimacs.fault(self.text, at, "the clause before this 'h' lacks its final 0")
            return super().other_token(word, at)
        if not WEIGHT.fullmatch(word):
            raise self.refusal(word, at, "a weight, which is a whole number of at least 0, or 'h'")
        weight = _weight(word, self.text, at)
        hard = self.top is not None and weight >= self.top
        if not hard and weight >= 2**63:
            cause = f"the soft weight {dimacs.quoted(word)} is past 2^63 - 1"
            raise UnsupportedError(cause, line=dimacs.line_number(self.text, at))
        assert self.weights is not None
        self.weights[self.closed] = tokenizer.HARD if hard else weight
        return at + len(word)
