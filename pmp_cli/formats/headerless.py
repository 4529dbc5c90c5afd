"""Choosing a format for data without a header, where CNF, WCNF and edge lists can look alike.

Content decides where it can, then the wish for a graph, then the ending of the name. What is left is CNF.
"""

import re

from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs
from pmp_cli.formats.table import alternatives

EXPECTED = (
    "a DIMACS formula ('p cnf'), WCNF, a DIMACS graph ('p edge'), an edge list (two labels to a line), "
    "Matrix Market, graph6 or XCSP ('<instance>')"
)
DIMACS_GRAPH = re.compile(rb"[efnv][ \t]+\d+[ \t]+[-+.\d]", re.I)
DAMAGED_HEADER = re.compile(rb"p[ \t]+[a-z]\S*[ \t]+\d+[ \t]+\d", re.I)
CLAUSE_LINE = re.compile(rb"([adehrw]\s|x)?(\s*+[-+]?\d++(?!\S))+", re.I)
FLOAT_WEIGHT = re.compile(rb"\d++[.eE]")
WEIGHTED_LINE = re.compile(rb"(h|\d++\.?\d*+(e[-+]?\d++)?)(\s++-?\d++)*\s++0", re.I)
HARD_CLAUSE = re.compile(rb"[\r\n][ \t]*+[hH][ \t]")
# A line that shows that this is no edge list, or no WCNF, and one that is no clause.
NO_EDGE = re.compile(rb"[\r\n][ \t]*+(?:-|\d++[ \t]*+(?:-|[\r\n])|[xX])")
NO_WEIGHT = re.compile(rb"[\r\n][ \t]*+(?:-|0[ \t]*+[\r\n]|[xX])")
NO_CLAUSE = re.compile(rb"[\r\n][ \t]*+\d++[ \t]++0*+[1-9]\d*+[ \t]*+(?![^\r\n])")


def guess(data: bytes, named: str | None, prefer_graph: bool) -> tuple[str, tuple[str, ...]]:
    """The format, and those that the data could as well be in. `named` is that of the name's ending."""
    from pmp_cli.formats import graph6

    at = dimacs.next_token(data, 0)
    if graph6.is_whole_graph(data) or (named == "graph6" and graph6.opens_like_graph(data)):
        return "graph6", ()
    if DIMACS_GRAPH.match(data, at) and named != "edges":
        return "col", ()
    lines = _data_lines(data, at)
    if named == "wcnf" and not lines:
        return "wcnf", ()
    if _has_float_weights(lines):
        return _weights_or_edges(data, lines, "edges" if prefer_graph else named), ()
    if lines and _may_be_clauses(lines):
        return _clauses_or_edges(data, lines, "edges" if prefer_graph else None, named)
    if not DAMAGED_HEADER.match(data, at) and _may_be_edges(data, named, prefer_graph):
        return "edges", ()
    if not lines:
        raise InputError(f"the file {'holds no data' if data else 'is empty'}; expected {EXPECTED}")
    if dimacs.INTEGER.fullmatch(lines[0].split()[0]):
        return "wcnf" if named == "wcnf" else "cnf", ()  # Whose reader says what is wrong.
    raise dimacs.fault(data, at, f"expected {EXPECTED}, found {dimacs.quoted_line(data, at)}")


def _data_lines(data: bytes, at: int) -> list[bytes]:
    """The first lines as a reader of clauses sees them."""
    lines = (re.split(rb"(?:^|\s)[cC](?:\s|$)|^[cC]", line)[0] for line in dimacs.first_lines(data, at))
    return [line.strip() for line in lines if line.strip()]


def _may_be_clauses(lines: list[bytes]) -> bool:
    """Numbers with a 0 among them. Where most lines are whole clauses, the others are damage."""
    numeric = [line for line in lines if CLAUSE_LINE.fullmatch(line)]
    if len(numeric) == len(lines) and not any(re.fullmatch(rb"[adrw]\s.*", line) for line in lines):
        return any(b"0" in line.split() for line in lines) or any(len(line) > 1000 for line in lines)
    closed = sum(line.split()[-1] == b"0" for line in lines)
    return bool(CLAUSE_LINE.fullmatch(lines[0])) and lines[0].split()[-1] == b"0" and closed >= len(lines) - 2


def _has_float_weights(lines: list[bytes]) -> bool:
    """PySAT writes a weight as it was given, and no literal looks like `2.0`."""
    floats = any(FLOAT_WEIGHT.match(line) for line in lines)
    return floats and all(WEIGHTED_LINE.fullmatch(line) for line in lines)


def _weights_or_edges(data: bytes, lines: list[bytes], hint: str | None) -> str:
    rows = [line.split() for line in lines]
    tabular = len(set(map(len, rows))) == 1 and not any(row[1].startswith(b"-") for row in rows)
    if hint == "wcnf" or not tabular or _has_hard_clause(data, lines) or dimacs.search(NO_EDGE, data):
        return "wcnf"
    if hint != "edges":
        raise InputError(f"it has no header, and could be {alternatives(('wcnf', 'edges'))}")
    return "edges"


def _has_hard_clause(data: bytes, lines: list[bytes]) -> bool:
    return lines[0][:1] in b"hH" or bool((b"h" in data or b"H" in data) and dimacs.search(HARD_CLAUSE, data))


def _clauses_or_edges(
    data: bytes, lines: list[bytes], wanted: str | None, named: str | None
) -> tuple[str, tuple[str, ...]]:
    if _has_hard_clause(data, lines):
        return "wcnf", ()
    opening = b"\n" + b"\n".join(lines) + b"\n"
    readings = ["cnf"]
    if not (NO_EDGE.search(opening) or dimacs.search(NO_EDGE, data)):
        if NO_CLAUSE.search(opening) or dimacs.search(NO_CLAUSE, data):
            return "edges", ()
        if len({len(line.split()) for line in lines}) == 1:
            if any(line.split()[0] == b"0" for line in lines) and any(line[-2:] != b" 0" for line in lines):
                return "edges", ()  # As clauses, these would be empty or broken across lines.
            readings.append("edges")
    if not (NO_WEIGHT.search(opening) or dimacs.search(NO_WEIGHT, data)):
        readings.append("wcnf")
    for hint in (wanted, named):
        if hint in readings:
            return str(hint), ()
    return "cnf", tuple(readings[1:])


def _may_be_edges(data: bytes, named: str | None, prefer_graph: bool) -> bool:
    """Any two words would pass for an edge, so without a hint they must form a table, and two edges meet."""
    from pmp_cli.formats.edges.columns import Columns

    columns = Columns.of(data)
    if not columns.rows or any(len(row) < 2 for row in columns.rows[:2]):
        return named == "edges" and bool(columns.rows)
    if columns.numeric:
        if any(label.startswith(b"-") for row in columns.rows for label in row[:2]):
            return {len(row) for row in columns.rows} == {2} or named == "edges" or bool(columns.headings)
        return True
    if named is not None:
        return named == "edges"
    labels = columns.labels
    shared = len(set(labels)) < len(labels) and any(row[0] != b"c" for row in columns.rows)
    return columns.tabular and (prefer_graph or bool(columns.headings) or shared)
