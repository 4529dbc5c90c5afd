"""The DIMACS CNF reader, with CryptoMiniSat's XOR lines and the comments that model counters read."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from pmp_cli.arrays import Int32s, offsets_of
from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs
from pmp_cli.formats.assembly import formula
from pmp_cli.formats.clauses import ClauseLines, unsupported
from pmp_cli.formats.table import Reading
from pmp_cli.model.graph import FactorGraph

SHAPE = "p cnf VARIABLES CLAUSES"
HEADER_DIALECTS = {
    b"pcnf": "projected or partial CNF (PCNF)",
    b"gcnf": "group CNF (GCNF)",
    b"qcnf": "quantified CNF (QCNF)",
    b"inccnf": "incremental CNF (iCNF)",
    b"knf": "CNF with cardinality constraints (KNF)",
    b"cnf+": "CNF with cardinality constraints (CNF+)",
    b"xnf": "CNF with XOR clauses (XNF)",
    b"xcnf": "CNF with XOR clauses (XCNF)",
    **dict.fromkeys((b"sat", b"satx", b"sate", b"satex"), "the DIMACS format for general formulas (SAT)"),
}
XOR_LINE = re.compile(rb"[xX]((?:[ \t]*+[-+]?[1-9]\d{0,17}+(?!\S))+)[ \t]++0++(?!\S)")
DIRECTIVE = re.compile(
    rb"c[ \t]++(?:(?:ind|p[ \t]++show)(?P<shown>(?:[ \t]++\d++)+)[ \t]*+(?!.)|p[ \t]++weight[ \t])",
    re.I,
)


def parse(text: bytes, reading: Reading) -> FactorGraph:
    header, at = _header(text)
    lines = _FormulaLines(text, at)
    if header is None:
        lines.check_headerless(at)
    variables, clauses = lines.clauses(header, reading.relaxed, len(lines.xors))
    projection = _projection(text, lines.remarks_end, variables, lines.warnings)
    graph = replace(
        formula(variables, clauses.starts, clauses.literals, lines.warnings), projection=projection
    )
    if not lines.xors:
        return graph
    from pmp_cli.model.xors import Xors

    starts = offsets_of(np.fromiter(map(len, lines.xors), np.int64))
    xors = Xors(starts, np.fromiter(chain.from_iterable(lines.xors), np.int32))
    return replace(graph, constraints=[*graph.constraints, xors])


def _header(text: bytes) -> tuple[dimacs.Header | None, int]:
    at = dimacs.next_token(text, 0)
    if text[at : at + 1] not in (b"p", b"P"):
        return None, at
    words, _ = dimacs.line_words(text, at, 2)
    if words[0] == b"p" and len(words) > 1 and words[1] in HEADER_DIALECTS:
        raise unsupported(text, at, HEADER_DIALECTS[words[1]])
    if words[:2] != [b"p", b"cnf"]:
        raise dimacs.fault(text, at, f"expected '{SHAPE}', found {dimacs.quoted_line(text, at)}")
    return dimacs.read_header(text, at, SHAPE)


class _FormulaLines(ClauseLines):
    def __init__(self, text: bytes, at: int) -> None:
        self.xors: list[list[int]] = []
        super().__init__(text, at)

    def other_token(self, word: bytes, at: int) -> int:
        if dimacs.opens_line(self.text, at):
            if word.lower() == b"h":
                raise dimacs.fault(
                    self.text, at, "'h' marks a hard clause of WCNF, which has no 'p cnf' line"
                )
            if re.fullmatch(rb"[xX]([-+]?\d+)?", word):
                return self._xor(at)
        return super().other_token(word, at)

    def _xor(self, at: int) -> int:
        if self.unfinished:
            raise dimacs.fault(self.text, at, "the clause before this XOR line lacks its final 0")
        if not (line := XOR_LINE.match(self.text, at)):
            found = dimacs.quoted_line(self.text, at)
            raise dimacs.fault(self.text, at, f"expected 'x LITERAL... 0' on one line, found {found}")
        self.xors.append([int(word) for word in line[1].split()])
        self.highest = max(self.highest, *map(abs, self.xors[-1]))
        if self.highest > self.ceiling:
            dimacs.check_variables(self.highest, self.text, at)
        return line.end()

    def check_headerless(self, at: int) -> None:
        """Any list of numbers would pass for a formula, so one without a header has to look like clauses."""
        if not self.closed and not self.xors:
            expected = "a 'p cnf' line, clauses that end in 0, or a graph's 'p edge' and 'e' lines"
            raise dimacs.fault(
                self.text, at, f"expected {expected}; found {dimacs.quoted_line(self.text, at)}"
            )
        if len(empty := np.flatnonzero(np.diff(self.starts[: self.closed + 1]) == 0)):
            raise InputError(
                f"clause {empty[0] + 1} is empty, or its 0 is a stray one; "
                f"add a '{SHAPE}' line to settle which"
            )
        count = self.closed + self.unfinished
        self.warnings.append(f"no 'p cnf' line: read {count} clauses on {self.highest} variables")


def _projection(text: bytes, end: int, variables: int, warnings: list[str]) -> Int32s | None:
    """The variables of all `c ind` and `c p show` lines. Literal weights get their warning on the way."""
    last_comment = dimacs.line_end(text, max(text.rfind(b"c", 0, end), text.rfind(b"C", 0, end), 0))
    directives = [
        found for found in DIRECTIVE.finditer(text, 0, last_comment) if dimacs.opens_line(text, found.start())
    ]
    if not all(found["shown"] for found in directives):
        warnings.append("ignored the weights of literals ('c p weight' lines)")
    if not (words := b"".join(found["shown"] or b"" for found in directives).split()):
        return None
    shown = np.unique([dimacs.natural(word) for word in words])
    if shown[-1] > variables:
        warnings.append(
            f"the projection names variable {shown[-1]}, past the last; ignored those past {variables}"
        )
    return np.asarray(shown[(shown > 0) & (shown <= variables)] - 1, np.int32)
