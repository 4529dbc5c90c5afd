"""The lines of clauses that CNF and WCNF share, and how their number is held against the header."""

import re
from itertools import accumulate

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.formats import dimacs
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.clauses import Clauses
from pmp_cli.process.sharing import shared_map

LINE_DIALECTS = {
    rb"[aedr]": "quantified CNF (QDIMACS, with quantifier lines)",
    rb"w": "CNF with literal weights ('w' lines)",
    rb"vp": "projected CNF ('vp' lines)",
    rb"[bk]": "CNF with cardinality constraints ('b' or 'k' lines)",
}
CLOSED_LINE = re.compile(rb"^[ \t]*+[-+\d].*(?<=[ \t]0)[ \t]*$", re.MULTILINE)
INNER_ZERO = "a 0 stands inside this line, and variables count from 1"


class ClauseLines:
    """Scans clauses from `at` to the end of the text or a `%`. Subclasses deal with other tokens."""

    def __init__(self, text: bytes, at: int, top: int | None = None) -> None:
        """With `top`, each clause opens with a weight, and one of `top` or more makes it hard."""
        self.text, self.start = text, at
        self.warnings: list[str] = []
        self.highest = self.filled = self.closed = 0
        pieces = dimacs.pieces_of(text, at := dimacs.next_token(text, at))
        numbers, zeros = sum(piece.numbers for piece in pieces), sum(piece.zeros for piece in pieces) + 1
        self.literals, self.starts = np.empty(numbers, np.int32), np.zeros(zeros + 1, np.int64)
        self.weights = None if top is None else np.full(zeros + 1, tokenizer.UNREAD, np.int64)
        self.ceiling = dimacs.most_variables()
        if top is None and len(pieces) > 1:
            at = self._scan_plain_pieces(pieces)
        self.remarks_end = (
            pieces[0].start if pieces and at == len(text) else len(text)
        )  # Of those with digits.
        while at < len(text):
            stop = dimacs.slice_end(text, at)
            ends = self.starts[self.closed + 1 :]
            weights = None if self.weights is None else self.weights[self.closed :]
            at, self.filled, closed, seen = tokenizer.scan_clauses(
                text, at, stop, self.literals, self.filled, ends, self.ceiling, weights, top or 0
            )
            self.closed += closed
            self.highest = max(self.highest, seen)
            if at < stop:
                if text.startswith(b"%", at):
                    break
                at = self.other_token(text[at : at + 1000].split(None, 1)[0], at)
        self.end = at

    def _scan_plain_pieces(self, pieces: list[dimacs.Piece]) -> int:
        """Scan pieces side by side, and return where the first begins that is more than literals and zeros.

        Until then their counts are exact, so each can write straight to its place.
        """
        filled = [0, *accumulate(piece.numbers - piece.zeros for piece in pieces)]
        closed = [0, *accumulate(piece.zeros for piece in pieces)]
        odd = [len(pieces)]

        def scan(place: int) -> int:
            if place > min(odd):
                return 0
            piece, literals = pieces[place], self.literals[: filled[place + 1]]
            ends = self.starts[closed[place] + 1 : closed[place + 1] + 1]
            at, *counts, seen = tokenizer.scan_clauses(
                self.text, piece.start, piece.stop, literals, filled[place], ends, self.ceiling
            )
            if at < piece.stop or counts != [len(literals), len(ends)]:
                odd.append(place)
            return seen

        highest, plain = shared_map(scan, range(len(pieces))), min(odd)
        self.filled, self.closed, self.highest = filled[plain], closed[plain], max(highest[:plain], default=0)
        return pieces[plain].start if plain < len(pieces) else len(self.text)

    @property
    def unfinished(self) -> bool:
        """Whether a clause has begun and not yet met its 0."""
        weighed = self.weights is not None and self.weights[self.closed] != tokenizer.UNREAD
        return bool(weighed or self.starts[self.closed] < self.filled)

    def other_token(self, word: bytes, at: int) -> int:
        """Deal with the token at which the tokenizer halted, and return where it is to go on."""
        raise self.refusal(word, at, "a literal or 0")

    def refusal(self, word: bytes, at: int, expected: str) -> PmpError:
        if dimacs.INTEGER.fullmatch(word):
            dimacs.check_variables(dimacs.natural(word.lstrip(b"+-")), self.text, at)
        if word.lower() == b"p":
            return dimacs.fault(self.text, at, "a 'p' line may stand only once, before the clauses")
        for start, dialect in LINE_DIALECTS.items():
            if re.fullmatch(start, word.lower()) and dimacs.opens_line(self.text, at):
                return unsupported(self.text, at, dialect)
        return dimacs.fault(self.text, at, f"expected {expected}, found {dimacs.quoted(word)}")

    def clauses(self, header: dimacs.Header | None, relaxed: bool, xors: int = 0) -> tuple[int, Clauses]:
        """The number of variables and the clauses, once it is clear that none is missing."""
        self._check_ending(header, relaxed)
        unfinished, starts = self.unfinished, self.starts[: self.closed + 1]
        if unfinished:
            starts = np.append(starts, self.filled)
        variables, declared = header or (self.highest, self.closed)
        if len(starts) - 1 < declared:  # Writers differ on whether XOR lines count.
            declared = max(declared - xors, 0)
        if header is not None and self.weights is None and len(starts) - 1 > declared:
            starts = self._without_stray_zeros(starts, declared)
        found = len(starts) - 1
        counts = f"the header declares {declared} clauses{' besides the XOR lines' * bool(xors)}"
        if found < declared:
            self._accept_shortfall(f"{counts} but there are only {found}", relaxed)
        elif found > declared and unfinished:
            self._accept_shortfall(f"clause {found} lacks its final 0", relaxed)
        elif found > declared:
            if self.weights is None:
                self._check_surplus(starts, declared, relaxed)
            self.warnings.append(f"{counts} but there are {found}; using them all")
        if self.highest > variables:
            self.warnings.append(
                f"the header declares {variables} variables but variable {self.highest} occurs"
            )
        return max(self.highest, variables), Clauses(starts, self.literals[: self.filled])

    def _accept_shortfall(self, cause: str, relaxed: bool) -> None:
        self.warnings.append(dimacs.accept_shortfall(cause, relaxed, self.text))

    def _check_surplus(self, starts: Int64s, declared: int, relaxed: bool) -> None:
        """A 0 that was meant as a variable, or is a stray one, makes clauses that nobody wrote."""
        at = irregular_line(self.text, self.start, weighted=False)
        empty = np.flatnonzero(np.diff(starts) == 0)
        counts = f"the header declares {declared} clauses but there are {len(starts) - 1}"
        if has_inner_zero(self.text, at) and (len(empty) or len(CLOSED_LINE.findall(self.text)) == declared):
            self.warnings.append(accept_doubt(f"{INNER_ZERO}; {counts}", relaxed, self.text, at))
        elif len(empty) and len(starts) - 1 - len(empty) == declared:
            cause = f"clause {empty[0] + 1} is empty, or its 0 is a stray one: {counts}"
            self.warnings.append(accept_doubt(cause, relaxed, self.text, None))

    def _check_ending(self, header: dimacs.Header | None, relaxed: bool) -> None:
        """SATLIB's files end in `%` and a 0. What else follows is dropped only if it holds no clause."""
        text = self.text
        if self.end < len(text):
            rest = dimacs.next_token(text, dimacs.line_end(text, self.end))
            if dimacs.next_token(text, rest + text.startswith(b"0", rest)) < len(text):
                line = dimacs.line_number(text, self.end)
                if header is None or (CLOSED_LINE.search(text, rest) and not relaxed):
                    advice = "comments begin with 'c'" + "; --relaxed stops here" * bool(header)
                    raise InputError(f"'%' ends the clauses, but more follows; {advice}", line=line)
                self.warnings.append(f"ignored everything after the '%' on line {line}")

    def _without_stray_zeros(self, starts: Int64s, declared: int) -> Int64s:
        """Past the declared count, a lone 0 is not an empty clause."""
        ends = starts[declared + 1 :]
        real = ends[ends != starts[declared:-1]]
        if stray := len(ends) - len(real):
            zeros = "a stray 0" if stray == 1 else f"{stray} stray zeros"
            self.warnings.append(f"ignored {zeros} after the {declared} declared clauses")
        return np.concatenate([starts[: declared + 1], real]) if stray else starts


def irregular_line(text: bytes, at: int, weighted: bool) -> int:
    """Where the first line begins that is not one whole clause, or else the end of the text."""
    while at < len(text):
        stop = dimacs.slice_end(text, at)
        if (at := tokenizer.skip_clause_lines(text, at, stop, weighted)) < stop:
            break
    return at


def has_inner_zero(text: bytes, at: int, weighted: bool = False) -> bool:
    return b"0" in dimacs.line_words(text, at)[0][weighted:-1]


def accept_doubt(cause: str, relaxed: bool, text: bytes, at: int | None) -> str:
    """Refuse zeros that may not mean the ends of clauses, or under `relaxed` return the warning for them."""
    line = None if at is None else dimacs.line_number(text, at)
    if not relaxed:
        raise InputError(f"{cause} (with --relaxed, each 0 ends a clause)", line=line)
    return cause if line is None else f"line {line}: {cause}"


def unsupported(text: bytes, at: int, dialect: str) -> UnsupportedError:
    return UnsupportedError(f"{dialect} is not supported", line=dimacs.line_number(text, at))
