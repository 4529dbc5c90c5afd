"""The reader of nauty's graph6 and sparse6, which hold six bits in each character from `?` to `~`."""

import binascii
import re
import string
from collections.abc import Iterator

import numpy as np

from pmp_cli.arrays import Int32s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.table import Reading
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation
from pmp_cli.stopping import checkpoint

OPENING = re.compile(rb"\s*+(?:>>(?:graph|sparse|digraph)6<<\s*+)?(?P<mark>[:;&]?)(?P<body>[?-~]*+)", re.I)
# Base 64 also holds six bits in a character, and its decoder packs them.
TO_BASE64 = bytes.maketrans(
    bytes(range(63, 127)), f"{string.ascii_uppercase}{string.ascii_lowercase}{string.digits}+/".encode()
)
BYTES_AT_ONCE = 1 << 16


def parse(text: bytes, reading: Reading) -> FactorGraph:
    line = _opening(text)
    start, end = line.span("body")
    if line["mark"] in (b"&", b";"):
        name = "digraph6" if line["mark"] == b"&" else "incremental sparse6"
        raise UnsupportedError(f"{name} is not supported", line=dimacs.line_number(text, start))
    if not _ends_line(text, end):
        cause = f"expected characters from '?' to '~', found {dimacs.quoted_line(text, end)}"
        raise dimacs.fault(text, end, cause)
    if other := re.compile(rb"\S").search(text, end):
        raise dimacs.fault(
            text, other.start(), "more follows the first graph; give each graph a file of its own"
        )
    if (size := _size(text, start, end)) is None:
        raise dimacs.fault(text, start, "expected the number of vertices, with which graph6 begins")
    vertices, start = size
    if not line["mark"] and end - start != _characters(vertices):
        cause = (
            f"graph6 of {vertices} vertices takes {_characters(vertices)} more characters, not {end - start}"
        )
        raise dimacs.fault(text, start, f"{cause}: the file is cut short or damaged")
    dimacs.check_variables(vertices, text, start)
    bits = binascii.a2b_base64(text[start:end].translate(TO_BASE64) + b"A" * (-(end - start) % 4))
    try:
        pieces = (
            _sparse_edges(bits, 6 * (end - start), vertices) if line["mark"] else _dense_edges(bits, vertices)
        )
        ends = np.concatenate([np.empty((0, 2), np.int32), *pieces])
    except InputError as error:
        raise dimacs.fault(text, start, error.cause) from None
    return assembly.listed_graph(vertices, ends, ListNotation("sparse6" if line["mark"] else "graph6"))


def opens_like_graph(text: bytes) -> bool:
    line = _opening(text)
    return line.start("body") < line.end() and _ends_line(text, line.end())


def is_whole_graph(text: bytes) -> bool:
    """Whether the first line is as long as graph6 of its number of vertices must be."""
    start, end = _opening(text).span("body")
    size = _size(text, start, end)
    return size is not None and end - size[1] == _characters(size[0]) and _ends_line(text, end)


def _opening(text: bytes) -> re.Match[bytes]:
    line = OPENING.match(text)
    assert line is not None
    return line


def _ends_line(text: bytes, at: int) -> bool:
    return bool(re.compile(rb"[ \t]*+(?![^\n])").match(text, at))


def _size(text: bytes, start: int, end: int) -> tuple[int, int] | None:
    """The number of vertices, in one character or behind one or two `~`, and where the edges begin."""
    marks, digits = (
        (2, 6) if text.startswith(b"~~", start) else (1, 3) if text.startswith(b"~", start) else (0, 1)
    )
    if (after := start + marks + digits) > end:
        return None
    return sum(
        (code - 63) << 6 * place for place, code in enumerate(text[start + marks : after][::-1])
    ), after


def _characters(vertices: int) -> int:
    return -(-vertices * (vertices - 1) // 12)


def _dense_edges(bits: bytes, vertices: int) -> Iterator[Int32s]:
    """The upper triangle of the adjacency matrix, column by column."""
    offsets = np.append(0, np.cumsum(np.arange(vertices)))
    for at in range(0, len(bits), BYTES_AT_ONCE):
        checkpoint()
        piece = np.unpackbits(np.frombuffer(bits[at : at + BYTES_AT_ONCE], np.uint8))
        places = np.flatnonzero(piece.view(bool)) + 8 * at
        if len(places) and places[-1] >= offsets[-1]:
            raise InputError("the bits after the last pair of vertices are not 0: the file is damaged")
        columns = np.repeat(np.arange(vertices), np.diff(np.searchsorted(places, offsets)))
        yield np.stack([places - offsets[columns], columns], axis=1, dtype=np.int32)


def _sparse_edges(bits: bytes, length: int, vertices: int) -> Iterator[Int32s]:
    """Each item is a bit that advances the current vertex, and a vertex to jump ahead to or else to join."""
    width = 1 + max(vertices - 1, 1).bit_length()
    windows = np.ndarray(
        len(bits) + 1, ">u8", bits + bytes(8), strides=(1,)
    )  # Eight bytes from each byte on.
    current = 0
    for first in range(0, length // width, BYTES_AT_ONCE):
        checkpoint()
        places = width * np.arange(first, min(first + BYTES_AT_ONCE, length // width))
        items = windows[places >> 3].astype(np.int64) >> (64 - width - (places & 7))
        steps, named = np.cumsum(items >> (width - 1) & 1), items & ((1 << (width - 1)) - 1)
        # Less the steps so far, the current vertex is a running maximum.
        reach = np.maximum.accumulate(np.append(current, named - steps))
        before, after = reach[:-1] + steps, reach[1:] + steps
        if (places[after >= vertices] <= length - 6).any():
            raise InputError(f"an edge names a vertex past the {vertices} declared: the file is damaged")
        joined = (named <= before) & (after < vertices)
        yield np.stack([named[joined], before[joined]], axis=1, dtype=np.int32)
        current = int(after[-1])
    if length % width >= 6:
        raise InputError("the last edge is not whole: the file is cut short")
