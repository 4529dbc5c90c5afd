"""Choosing a format for data without a header, where CNF, WCNF and edge lists can look alike.

The content decides where it can, then an option, then the ending of the name. Otherwise it is refused.
"""

import re

from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs
from pmp_cli.formats.table import FORMATS, Reading

EXPECTED = (
    "a DIMACS formula ('p cnf'), WCNF, a DIMACS graph ('p edge'), an edge list (two labels to a line), "
    "Matrix Market, graph6, a QUBO ('p qubo') or XCSP ('<instance>')"
)
DIMACS_GRAPH = re.compile(rb"[efnv][ \t]+\d+[ \t]+[-+.\d]", re.I)
QUANTIFIERS = re.compile(rb"a( \d++)+ 0\ne ")
DAMAGED_HEADER = re.compile(rb"p[ \t]+[a-z]\S*[ \t]+\d+[ \t]+\d", re.I)
CLAUSE_LINE = re.compile(rb"([hH]\s|[xX]|\d++[.eE]\S*+)?(\s*+[-+]?\d++(?!\S))+")
# For each format, a line that rules it out.
RULED_OUT_BY = {
    "cnf": re.compile(rb"^[ \t]*+(?:[hH][ \t]|\d++[.eE]|\d++[ \t]++0*+[1-9]\d*+[ \t]*+$)", re.M),
    "wcnf": re.compile(rb"^[ \t]*+(?:[-xX]|0[ \t]*+$|\d++[ \t]++0*+[1-9]\d*+[ \t]*+$)", re.M),
    "edges": re.compile(rb"^[ \t]*+(?:[-xXhH]|[\d.]++[ \t]*+(?:-|$))", re.M),
}
NO_TEXT = re.compile(rb"[\0-\x08\x0e-\x1a]")


def guess(data: bytes, reading: Reading, named: str | None) -> str:
    """`named` is the format of the name's ending."""
    from pmp_cli.formats import graph6

    at = dimacs.next_token(data, 0)
    if graph6.is_whole_graph(data) or (named == "graph6" and graph6.opens_like_graph(data)):
        return "graph6"
    if named == "qubo" and reading.prefer != "edges":
        return "qubo"
    if QUANTIFIERS.match(data, at) and "edges" not in (reading.prefer, named):
        return "cnf"  # Whose reader names the dialect.
    if DIMACS_GRAPH.match(data, at) and named != "edges":
        return "col"
    lines = (
        re.split(rb"(?:^|\s)[cC](?:\s|$)|^[cC]", line)[0].strip() for line in dimacs.first_lines(data, at)
    )
    rows = [line.split() for line in lines if line]
    if _may_be_clauses(rows):
        return _among_lookalikes(data, rows, reading.prefer, named)
    wanted = "edges" in (reading.prefer, named)
    if not DAMAGED_HEADER.match(data, at) and _may_be_edges(data, reading, wanted, named):
        return "edges"
    if named == "wcnf" and not rows:
        return "wcnf"
    if not rows:
        raise InputError(f"the file {'holds no data' if data else 'is empty'}; expected {EXPECTED}")
    if dimacs.INTEGER.fullmatch(rows[0][0]):
        return "wcnf" if named == "wcnf" else "cnf"  # Whose reader says what is wrong.
    raise dimacs.fault(data, at, f"expected {EXPECTED}, found {dimacs.quoted_line(data, at)}")


def _may_be_clauses(rows: list[list[bytes]]) -> bool:
    """Numbers with a 0 among them. Where all but a few lines end in 0, the odd ones are damage."""
    numeric = [bool(CLAUSE_LINE.fullmatch(b" ".join(row))) for row in rows]
    if all(numeric):
        return any(b"0" in row or len(row) > 200 for row in rows)
    return numeric[0] and rows[0][-1] == b"0" and sum(row[-1] != b"0" for row in rows) <= 2


def _among_lookalikes(data: bytes, rows: list[list[bytes]], prefer: str | None, named: str | None) -> str:
    possible = [name for name, pattern in RULED_OUT_BY.items() if not dimacs.search(pattern, data)]
    if "edges" in possible and possible != ["edges"]:
        if len(set(map(len, rows))) > 1:
            possible.remove("edges")
        elif any(row[0] == b"0" for row in rows) and any(row[-1] != b"0" for row in rows):
            return "edges"  # As clauses, these would be empty or broken across lines.
    for hint in prefer, named:
        if hint in possible:
            return str(hint)
    if len(possible) > 1:
        choices = (f"{FORMATS[name].titles[name]} (--input-format {name})" for name in possible)
        raise InputError(f"it has no header, and could be read as {' or '.join(choices)}", line=1)
    return possible[0] if possible else "wcnf" if rows[0][0] in b"hH" or named == "wcnf" else "cnf"


def _may_be_edges(data: bytes, reading: Reading, wanted: bool, named: str | None) -> bool:
    """Any two words would pass for an edge, so unless edges are `wanted`, the lines must form a table."""
    from pmp_cli.formats.edges.table import kind, table_of

    table = table_of(data, reading)
    if not table.rows or NO_TEXT.search(data, 0, dimacs.SAMPLE) or len(table.rows[0]) < 2:
        return named == "edges" and bool(table.rows or table.headings)
    if kind(labels := table.column(0) + table.column(1)) is not str:  # A negative one is a literal.
        paired = {len(row) for row in table.rows} == {2} or bool(table.headings or table.delimiter)
        return wanted or paired or not any(label.startswith(b"-") for label in labels)
    if named is not None or all(row[0] == b"c" for row in table.rows):
        return named == "edges"
    return wanted or bool(table.headings or table.delimiter) or len(set(labels)) < len(labels)
