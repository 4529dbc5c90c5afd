"""The reader of DIMACS graphs, as text and in the binary form."""

import re

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.table import Reading
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.graph import FactorGraph
from pmp_cli.stopping import checkpoint

SHAPE = "p edge VERTICES EDGES"
KINDS = (b"edge", b"edges", b"col", b"band")
EDGE_LINE = rb"(?m)^[ \t]*+[eE][ \t]++\d++[ \t]++\d++(?:[ \t]++([-+.\d]\S*))?"
IGNORED_LINES = {
    b"n": "vertex weights ('n' lines)",
    b"v": "vertex data ('v' lines)",
    b"d": "geometry ('d' lines)",
    b"x": "parameters ('x' lines)",
}


def parse(data: bytes, reading: Reading) -> FactorGraph:
    relaxed = reading.relaxed
    binary = dimacs.BINARY_GRAPH.match(data)
    bitmap_start = binary.end() + int(binary[1]) if binary else len(data)
    lines = _GraphLines(data[:bitmap_start], binary.end() if binary else 0, relaxed)
    warnings: list[str] = []
    vertices, listed, lists = lines.numbered_from_zero(warnings)
    if binary:
        if lines.header is None:
            raise InputError(f"the preamble's stated length leaves out its '{SHAPE}' line", line=1)
        listed = np.concatenate([listed, _bitmap_edges(data[bitmap_start:], vertices, relaxed, warnings)])
    weighted = "edge weights" in lines.ignored
    given = listed.copy() if weighted and reading.weighs else None
    ends, loops = assembly.simple_edges(listed)

    if lines.header is None:
        warnings.append(f"no 'p edge' line: read {len(ends)} edges on {vertices} vertices")
    else:
        declared, distinct = lines.header.constraints, len(ends) + len(loops)
        # Headers count the lines, the edges, or each edge from both its ends; a loop may count or not.
        if declared not in (
            len(listed),
            len(ends),
            distinct,
            2 * len(ends),
            len(ends) + distinct,
            2 * distinct,
        ):
            if len(listed) > declared or binary:  # A bitmap's length shows whether it is whole.
                warnings.append(f"the header declares {declared} edges but there are {distinct}; using these")
            else:
                cause = f"the header declares {declared} edges but there are only {len(listed)}"
                warnings.append(dimacs.accept_shortfall(cause, relaxed, data))
    if ignored := [what for what in lines.ignored if given is None or what != "edge weights"]:
        warnings.append(f"using the plain graph: ignored {', '.join(ignored)}")
    if given is not None:
        return _cut(lines.text, vertices, given, warnings)
    return assembly.graph(vertices, ends, lists, warnings + assembly.loop_warnings(loops), weighted=weighted)


def _cut(text: bytes, vertices: int, listed: Int32s, warnings: list[str]) -> FactorGraph:
    from pmp_cli.formats.graph_problems import cut
    from pmp_cli.formats.weights import weights_at

    spans = [(line.start(1), len(line[1] or b"1")) for line in re.finditer(EDGE_LINE, text)]
    if len(spans) != len(listed):
        raise InputError("for its weight to be read, each edge must have an 'e' line of its own")
    weights = weights_at(text, np.array_split(np.array(spans), 1 + len(spans) // 10_000))
    return cut(vertices, listed, weights, assembly.DIMACS_GRAPH, warnings)


class _GraphLines:
    """The lines of a graph file, with vertices as the file numbers them."""

    def __init__(self, text: bytes, at: int, relaxed: bool) -> None:
        self.text, self.relaxed = text, relaxed
        self.header: dimacs.Header | None = None
        self.lists: dict[int, tuple[int, ...]] = {}
        self.ignored: dict[str, None] = {}  # An ordered set.
        self.first_zero: int | None = None  # The position of the first line that names vertex 0.
        self.highest = dimacs.most_variables()
        self.most_colors = limits.DOMAIN_SIZE.value

        ends, filled = np.empty(sum(piece.numbers for piece in dimacs.pieces_of(text, at)), np.int32), 0
        while at < len(text):
            stop, lowest = dimacs.slice_end(text, at), int(self.first_zero is None)
            at, written, weighted = tokenizer.scan_edges(text, at, stop, ends[filled:], lowest, self.highest)
            filled += written
            if weighted:
                self.ignored["edge weights"] = None
            if at < stop:
                at = self._other_line(at, after_data=bool(filled or self.lists))
        if self.header is None and not filled:
            raise InputError(f"expected a '{SHAPE}' line and 'e' lines, found neither")
        self.ends = ends[:filled].reshape(-1, 2)

    def numbered_from_zero(self, warnings: list[str]) -> tuple[int, Int32s, dict[int, tuple[int, ...]]]:
        """The number of vertices, the edges as listed and the color lists."""
        top = max(int(self.ends.max(initial=0)), max(self.lists, default=0))
        if self.first_zero is None:
            self.ends -= 1
            lists = {vertex - 1: colors for vertex, colors in self.lists.items()}
            return top if self.header is None else self.header.variables, self.ends, lists
        vertices = top + 1 if self.header is None else self.header.variables
        if top == vertices:
            cause = f"vertices 0 and {top} both occur, but the header declares only {top} vertices"
            raise dimacs.fault(self.text, self.first_zero, cause)
        dimacs.check_variables(vertices)
        warnings.append("vertices are numbered from 0; answers and messages count them from 1")
        return vertices, self.ends, self.lists

    def _other_line(self, at: int, after_data: bool) -> int:
        """Deal with a line that the tokenizer halted at, and return where it is to go on."""
        words, end = dimacs.line_words(self.text, at, 3)
        if words[0] in IGNORED_LINES:
            self.ignored[IGNORED_LINES[words[0]]] = None
        elif words[0] == b"f":
            self._color_list(at)
        elif words[0] == b"e":
            had_zero = self.first_zero is not None
            for word in words[1:3]:
                self._vertex(word, at, "'e VERTEX VERTEX'")
            if had_zero or self.first_zero is None:
                raise self._expected("'e VERTEX VERTEX'", at)
            return at  # The tokenizer will take vertex 0 from now on.
        elif words[0] != b"p":
            raise self._expected("an 'e' line" if self.header else f"a '{SHAPE}' line or an 'e' line", at)
        elif self.header or after_data:
            raise dimacs.fault(self.text, at, "a 'p' line may stand only once, before the edges")
        elif len(words) < 2 or words[1] not in KINDS:
            raise self._expected(f"'{SHAPE}'", at)
        else:
            self.header, _ = dimacs.read_header(self.text, at, SHAPE)
            self.highest = self.header.variables
            if words[1] == b"band":
                if not self.relaxed:
                    cause = "'p band' asks for distances between colors; --relaxed colors the plain graph"
                    raise UnsupportedError(cause, line=dimacs.line_number(self.text, at))
                self.ignored["the distances of 'p band'"] = None
        return end

    def _color_list(self, at: int) -> None:
        shape = "'f VERTEX COLOR...' with colors from 1"
        words, _ = dimacs.line_words(self.text, at)
        if len(words) < 3 or not all(map(bytes.isdigit, words[2:])):
            raise self._expected(shape, at)
        vertex = self._vertex(words[1], at, shape)
        colors = tuple(sorted(set(map(dimacs.natural, words[2:]))))
        if colors[0] == 0:
            raise self._expected(shape, at)
        if colors[-1] > self.most_colors:
            limits.DOMAIN_SIZE.check(colors[-1], dimacs.line_number(self.text, at))
        if self.lists.setdefault(vertex, colors) != colors:
            raise dimacs.fault(self.text, at, f"vertex {vertex} has two different lists of colors")

    def _vertex(self, word: bytes, at: int, shape: str) -> int:
        if not word.isdigit():
            raise self._expected(shape, at)
        vertex = dimacs.natural(word)
        if vertex > self.highest:
            if self.header is None:
                dimacs.check_variables(vertex, self.text, at)
            cause = f"vertex {dimacs.quoted(word)} is past the {self.highest} that the header declares"
            raise dimacs.fault(self.text, at, cause)
        if vertex == 0 and self.first_zero is None:
            self.first_zero = at
        return vertex

    def _expected(self, what: str, at: int) -> InputError:
        return dimacs.fault(self.text, at, f"expected {what}, found {dimacs.quoted_line(self.text, at)}")


def _bitmap_edges(bitmap: bytes, vertices: int, relaxed: bool, warnings: list[str]) -> Int32s:
    """Row i of the adjacency matrix's lower triangle takes i // 8 + 1 bytes, highest bit first."""
    bands, rest = divmod(vertices, 8)
    size = (4 * bands + rest) * (bands + 1)
    cause = f"the bitmap of {vertices} vertices takes {size} bytes but there are {len(bitmap)}"
    if len(bitmap) < size:
        if not relaxed:
            raise InputError(f"{cause}: the file is cut short (--relaxed reads it as it stands)")
        warnings.append(cause)
    elif bitmap[size:].strip(b"\r\n\x1a"):
        raise InputError(f"{cause}: the file is damaged")
    pieces = [np.empty((0, 2), np.int32)]
    for band in range(bands + 1):  # Eight rows of one width.
        checkpoint()
        start, width = 4 * band * (band + 1), band + 1
        if start >= min(size, len(bitmap)):
            break
        bits = np.unpackbits(np.frombuffer(bitmap[start : min(start + 8 * width, size)], np.uint8))
        rows, columns = np.divmod(np.flatnonzero(bits), 8 * width)
        rows += 8 * band
        if (columns > rows).any():
            raise InputError(f"the bitmap is damaged in the row of vertex {rows[columns > rows][0] + 1}")
        pieces.append(np.stack([rows, columns], axis=1).astype(np.int32))
    return np.concatenate(pieces)
