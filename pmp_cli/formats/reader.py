"""Telling an instance's format from its content, and handing it to that format's parser."""

from dataclasses import replace

from pmp_cli.errors import InputError, PmpError
from pmp_cli.formats import cnf, col, dimacs
from pmp_cli.formats.source import Source, load, name_of
from pmp_cli.model.graph import FactorGraph

FORMATS = ("cnf", "col", "xcsp")
EXPECTED = "a DIMACS formula ('p cnf'), a DIMACS graph ('p edge') or XCSP ('<instance>')"


def read(
    source: Source, format: str | None = None, relaxed: bool = False, name: str | None = None
) -> FactorGraph:
    """Read an instance from a path, from bytes or from an open file.

    `format` is "cnf", "col" or "xcsp"; without it the content decides. `relaxed` accepts fewer clauses or
    edges than the header declares. `name` stands for the source in results and messages.
    """
    name = name_of(source, name)
    try:
        if format is not None and str(format).lower() not in FORMATS:
            raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
        data = load(source, name)
        chosen = sniff(data) if format is None else format.lower()
        if chosen == "xcsp":
            from pmp_cli.formats import xcsp

            graph = xcsp.parse(data)
        else:
            graph = cnf.parse(data, relaxed) if chosen == "cnf" else col.parse(data, relaxed)
    except PmpError as error:
        error.file = name
        raise
    return replace(graph, file=name)


def sniff(data: bytes) -> str:
    """The format that the first line of data points to."""
    if dimacs.BINARY_GRAPH.match(data):
        return "col"
    at = dimacs.next_token(data, 0)
    if at == len(data):
        raise InputError(f"the file {'holds no data' if data else 'is empty'}; expected {EXPECTED}")
    first, *rest = dimacs.WORD.findall(data[at : at + 1000].lower())
    if first.startswith(b"<"):
        return "xcsp"
    if first == b"p" and rest:
        if rest[0] in col.KINDS:
            return "col"
        if rest[0] == b"cnf" or rest[0] in cnf.HEADER_DIALECTS:
            return "cnf"
    if first in (b"e", b"f", b"n", b"v"):
        return "col"
    if dimacs.INTEGER.fullmatch(first) or cnf.line_dialect(first):
        return "cnf"
    raise dimacs.fault(data, at, f"expected {EXPECTED}, found {dimacs.quoted_line(data, at)}")
