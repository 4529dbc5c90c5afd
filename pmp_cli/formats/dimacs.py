"""What the readers of lines share: slices for the tokenizer, the `p` line, and naming a fault's place."""

import re
from itertools import pairwise
from typing import NamedTuple

from pmp_cli import limits
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.kernels.text import tokenizer
from pmp_cli.process.sharing import shared_map
from pmp_cli.stopping import checkpoint

SLICE = 1 << 22  # Bytes scanned between checkpoints.
SAMPLE = 1 << 14  # Bytes from which the shape of the lines is judged.
INDEX_MAX = 2**31 - 1
SHOWN_BYTES = 40

INTEGER = re.compile(rb"[-+]?\d+")
# The length of a preamble, and then that preamble. No text file has a lone number before its `p` line.
BINARY_GRAPH = re.compile(rb"(\d{1,9})[ \t\r]*\n(?=(?:\s*+c[^\n]*+)*+\s*+p[ \t]+(?:edge|col|band))", re.I)


class Header(NamedTuple):
    variables: int
    constraints: int


class Piece(NamedTuple):
    start: int
    stop: int
    numbers: int  # Its runs of digits,
    zeros: int  # and those that begin with 0.


def slice_end(text: bytes, at: int) -> int:
    """Where the next call to the tokenizer should stop."""
    checkpoint()
    return min(at + SLICE, len(text))


def next_token(text: bytes, at: int) -> int:
    """The first position from `at` on that is neither white space nor comment."""
    while at < len(text):
        stop = slice_end(text, at)
        at = tokenizer.skip_comments(text, at, stop)
        if at < stop:
            break
    return at


def pieces_of(text: bytes, at: int) -> list[Piece]:
    """The text from `at` on, in slices of whole lines. Arrays are sized by their counts, not by a header."""

    def counted(span: tuple[int, int]) -> Piece:
        start, stop = span
        numbers, zeros = tokenizer.count_numbers(text, max(start - 1, 0), stop - 1)
        opening = text[: not start]  # The tokenizer counts from the second byte on.
        return Piece(start, stop, numbers + opening.isdigit(), zeros + (opening == b"0"))

    bounds = [at]
    while bounds[-1] < len(text):
        bounds.append(line_end(text, slice_end(text, bounds[-1])))
    return shared_map(counted, list(pairwise(bounds)))


def first_lines(text: bytes, at: int) -> list[bytes]:
    """The whole lines in a sample from `at` on, or the beginning of the first if it is longer than that."""
    lines = text[at : at + SAMPLE].splitlines()
    return lines[:-1] if len(lines) > 1 and at + SAMPLE < len(text) else lines


def search(pattern: re.Pattern[bytes], text: bytes) -> re.Match[bytes] | None:
    """The first match that lies within a line."""
    at = 0
    while at < len(text):
        stop = line_end(text, slice_end(text, at))
        if found := pattern.search(text, at, stop):
            return found
        at = stop
    return None


def line_end(text: bytes, at: int) -> int:
    end = text.find(b"\n", at)
    return len(text) if end < 0 else end


def opens_line(text: bytes, at: int) -> bool:
    while at and text[at - 1] in b" \t":
        at -= 1
    return not at or text[at - 1] == ord("\n")


def line_words(text: bytes, at: int, most: int = -1) -> tuple[list[bytes], int]:
    """The words from `at` to the end of the line or a comment, in lower case, and where the line ends.

    The line is split `most` times at most, so that a damaged one of any length costs little.
    """
    end = line_end(text, at)
    words = text[at:end].lower().split(None, most)
    return words[: words.index(b"c")] if b"c" in words else words, end


def natural(word: bytes) -> int:
    """The value of a run of digits, capped where it is past any limit, as Python refuses very long ones."""
    digits = word.lstrip(b"0")
    return int(digits or b"0") if len(digits) <= 18 else 10**18


def read_header(text: bytes, at: int, shape: str, optional: int = 0) -> tuple[Header, int]:
    """The counts on the `p` line at `at`, and where it ends.

    `shape` shows what such a line looks like. Up to `optional` more words may follow the counts.
    """
    words, end = line_words(text, at, 5 + optional)
    if not 4 <= len(words) <= 4 + optional or not all(word.isdigit() for word in words[2:4]):
        raise fault(text, at, f"expected '{shape}', found {quoted_line(text, at)}")
    header = Header(natural(words[2]), natural(words[3]))
    check_variables(header.variables, text, at)
    return header, end


def most_variables() -> int:
    return max(0, min(limits.VARIABLES.value, INDEX_MAX))


def check_variables(count: int, text: bytes = b"", at: int | None = None) -> None:
    """Refuse more variables than the limit allows or than 32 bits can number."""
    if count > most_variables():
        line = None if at is None else line_number(text, at)
        limits.VARIABLES.check(count, line)
        raise UnsupportedError(f"pmp cannot number more than {INDEX_MAX:,} variables", line=line)


def accept_shortfall(cause: str, relaxed: bool, text: bytes) -> str:
    """Refuse a file that seems cut short, or under `relaxed` return the warning for it."""
    if relaxed:
        return cause
    last = len(text) - text.endswith(b"\n")
    raise fault(text, last, f"{cause}: the file is cut short or damaged (--relaxed reads it as it stands)")


def line_number(text: bytes, at: int) -> int:
    return 1 + text.count(b"\n", 0, at)


def fault(text: bytes, at: int, cause: str) -> InputError:
    return InputError(cause, line=line_number(text, at))


def quoted(raw: bytes) -> str:
    """The beginning of `raw` in quotes, with anything unprintable escaped."""
    return repr(raw[:SHOWN_BYTES].decode(errors="replace") + ("..." if len(raw) > SHOWN_BYTES else ""))


def quoted_line(text: bytes, at: int) -> str:
    return quoted(b"".join(text[at : at + SHOWN_BYTES + 1].splitlines()[:1]).rstrip())


def count_warnings(declared: int, found: int, noun: str, relaxed: bool, text: bytes) -> list[str]:
    """Where the header's count is off. A shortfall is refused, unless `relaxed`."""
    counts = f"the header declares {declared} {noun} but there are"
    if found < declared:
        return [accept_shortfall(f"{counts} only {found}", relaxed, text)]
    return [f"{counts} {found}; using them all"] if found > declared else []
