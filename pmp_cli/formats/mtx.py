"""The Matrix Market reader. A square matrix is a graph, with an edge for each entry off the diagonal.

Where its columns are to be colored, a matrix may have any shape.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s, offsets_of
from pmp_cli.catalog import OF_MATRIX
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.rows import RowShape, room_for_ends
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation

BANNER = re.compile(rb"\s*+%++[ \t]*+MatrixMarket(.*+)", re.I)
COMMENTS = re.compile(rb"(?:\s++|[%#].*+)*")
FIELDS = (b"pattern", b"integer", b"unsigned-integer", b"real", b"double", b"complex")
SYMMETRIES = (b"general", b"symmetric", b"skew-symmetric", b"hermitian")
FORTRAN_EXPONENT = re.compile(rb"(?<=[\d.])(?:[dDqQ]|(?=[-+]\d{3}$))")  # 1.0D+00, or 1.0-100.
STORED_ZERO = re.compile(  # Off the diagonal.
    rb"\n[ \t]*+(\d++)[ \t]++(?!\1\s)\d++(?:[ \t]++[-+]?[0.]++(?:[eEdD][-+]?\d++)?)++[ \t]*+(?!.)"
)
SHAPE = "%%MatrixMarket matrix coordinate FIELD SYMMETRY"


def parse(text: bytes, reading: Reading) -> FactorGraph:
    dense, field, symmetry = _banner(text)
    comments = COMMENTS.match(text)
    assert comments is not None
    at, end = comments.end(), dimacs.line_end(text, comments.end())
    words = text[at:end].partition(b"%")[0].split(None, 3)
    if len(words) != 3 - dense or not all(map(bytes.isdigit, words)):
        expected = "ROWS COLUMNS" if dense else "ROWS COLUMNS ENTRIES"
        raise dimacs.fault(text, at, f"expected '{expected}', found {dimacs.quoted_line(text, at)}")
    rows, columns, *declared = map(dimacs.natural, words)
    mirrored, as_matrix = symmetry != b"general", reading.coloring in OF_MATRIX
    notation = ListNotation("mtx")
    if rows != columns and (mirrored or not as_matrix):
        advice = "" if mirrored else "; --coloring columns colors its columns"
        raise dimacs.fault(text, at, f"a matrix of {rows} rows and {columns} columns is not square{advice}")
    dimacs.check_variables(max(rows, columns), text, at)
    warnings: list[str] = []
    weighs, valued = reading.weighs and field != b"pattern", True
    weights: Floats | Int64s
    if weighs and (field == b"complex" or symmetry == b"skew-symmetric"):
        raise dimacs.fault(text, 0, "the weights of a cut must be real, and the same in both directions")
    if dense:
        ends, weights = _array(text, end, rows, columns, field, symmetry)
    else:
        ends, valued = _coordinates(text, end, rows, columns)
        warnings += dimacs.count_warnings(declared[0], len(ends), "entries", reading.relaxed, text)
        if weighs:
            weights = _values(text, end)
            ends, weights = ends[weights != 0], weights[weights != 0]
        elif valued and not as_matrix:
            if reading.format is None and assembly.fills_blocks(rows, ends, mirrored):
                _refuse_padding(text, end)
            warnings.append("using the plain graph: each stored entry is an edge, whatever its value")
    if weighs:
        from pmp_cli.formats.graph_problems import cut

        return cut(rows, ends, weights, notation, warnings)
    if not as_matrix:
        return assembly.listed_graph(rows, ends, notation, warnings, weighted=valued)
    from pmp_cli.formats.colorings import of_matrix

    entries = np.vstack([ends, ends[:, ::-1]]) if mirrored else ends
    return replace(of_matrix(str(reading.coloring), (rows, columns), entries), warnings=tuple(warnings))


def _banner(text: bytes) -> tuple[bool, bytes, bytes]:
    """Whether the matrix is dense, its field and its symmetry. Without a banner it is sparse."""
    if not (banner := BANNER.match(text)):
        return False, b"pattern", b"general"
    words = banner[1].lower().split(None, 4)
    if words[:1] == [b"vector"]:
        raise UnsupportedError(
            "a Matrix Market vector is no graph", line=dimacs.line_number(text, banner.end())
        )
    kind, layout, field, symmetry = (*words, b"", b"", b"", b"")[:4]
    known = kind == b"matrix" and field in FIELDS and symmetry in SYMMETRIES
    if not known or layout not in (b"coordinate", b"array"):
        raise dimacs.fault(
            text, banner.end(), f"expected '{SHAPE}', found {dimacs.quoted(banner[1].strip())}"
        )
    return layout == b"array", field, symmetry


def _coordinates(text: bytes, at: int, rows: int, columns: int) -> tuple[Int32s, bool]:
    """The entries, numbered from 0, and whether any had a value."""

    def refuse(at: int) -> None:
        raise dimacs.fault(text, at, f"expected 'ROW COLUMN [VALUE]', found {dimacs.quoted_line(text, at)}")

    shape, ends, filled = RowShape(most=4, worded=True), room_for_ends(text), 0
    for spans in shape.spans(text, at, refuse):
        numbers = ends[filled : filled + len(spans) // 2]
        read = tokenizer.read_numbers(text, spans, numbers)
        numbers -= 1
        beyond = numbers.view(np.uint32) >= rows
        if rows != columns:
            beyond[1::2] = numbers[1::2].view(np.uint32) >= columns
        outside = np.flatnonzero(beyond[:read])
        if (wrong := int(outside[0]) if len(outside) else read) < len(numbers):
            start, length = spans[2 * wrong : 2 * wrong + 2].tolist()
            found = dimacs.quoted(text[start : start + abs(length)])
            what, most = ("column", columns) if wrong % 2 else ("row", rows)
            what = "row or column" if rows == columns else what
            raise dimacs.fault(text, start, f"expected a {what} from 1 to {most}, found {found}")
        filled += len(numbers)
    return ends[:filled].reshape(-1, 2), shape.held_more


def _values(text: bytes, at: int) -> Floats | Int64s:
    from pmp_cli.formats.weights import weights_at

    def refuse(at: int) -> None:
        raise dimacs.fault(text, at, f"expected 'ROW COLUMN VALUE', found {dimacs.quoted_line(text, at)}")

    return weights_at(text, RowShape(target=2, fewest=3, most=3, worded=True).target_spans(text, at, refuse))


def _refuse_padding(text: bytes, at: int) -> None:
    """SciPy writes the zeros that pad the blocks of a BSR matrix as if they were entries."""
    if zero := STORED_ZERO.search(text, at):
        raise dimacs.fault(
            text,
            zero.end(),
            "this 0 may be an edge, or only pad a block; drop the zeros (eliminate_zeros in SciPy), "
            "or pass --input-format mtx if each stored entry is an edge",
        )


def _array(
    text: bytes, at: int, rows: int, width: int, field: bytes, symmetry: bytes
) -> tuple[Int32s, Floats | Int64s]:
    """The entries but 0, and their real parts. They stand by columns, if symmetric from the diagonal on."""
    pieces = [np.empty(0)]
    while at < len(text):
        stop = dimacs.line_end(text, min(at + dimacs.SLICE // 16, dimacs.slice_end(text, at)))
        words = re.sub(rb"%.*", b"", text[at:stop]).split()
        try:
            pieces.append(np.array(_numbers(words)))
        except ValueError as error:
            raise _no_number(text, at, words) from error
        at = stop
    numbers, parts = np.concatenate(pieces), 1 + (field == b"complex")
    tops = (
        np.arange(width) + (symmetry == b"skew-symmetric") if symmetry != b"general" else np.zeros(width, int)
    )
    offsets = offsets_of(rows - tops)
    if len(numbers) != parts * offsets[-1]:
        cause = f"the matrix takes {parts * offsets[-1]} numbers but there are {len(numbers)}"
        raise dimacs.fault(text, len(text.rstrip()), f"{cause}: the file is cut short or damaged")
    places = np.flatnonzero(numbers.reshape(-1, parts).any(axis=1))
    columns = np.searchsorted(offsets, places, side="right") - 1
    entries = np.stack([places - offsets[columns] + tops[columns], columns], axis=1).astype(np.int32)
    return entries, numbers[parts * places]


def _numbers(words: list[bytes]) -> list[float]:
    try:
        return list(map(float, words))
    except ValueError:
        return [float(FORTRAN_EXPONENT.sub(b"e", word)) for word in words]


def _no_number(text: bytes, at: int, words: list[bytes]) -> InputError:
    for word in words:
        try:
            _numbers([word])
        except ValueError:
            break
    return dimacs.fault(text, text.index(word, at), f"expected a number, found {dimacs.quoted(word)}")
