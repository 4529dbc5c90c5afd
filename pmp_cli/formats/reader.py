"""Telling an instance's format from its content, and handing it to that format's parser."""

import re
from dataclasses import replace

from pmp_cli.errors import InputError, PmpError
from pmp_cli.formats import dimacs
from pmp_cli.formats.source import Source, load, name_of
from pmp_cli.formats.table import FORMATS, Reading, alternatives, format_named_by
from pmp_cli.model.graph import FactorGraph


def read(
    source: Source,
    format: str | None = None,
    relaxed: bool = False,
    name: str | None = None,
    prefer_graph: bool = False,
    coloring: str | None = None,
) -> FactorGraph:
    """Read an instance from a path, from bytes or from an open file.

    `format` is "cnf", "wcnf", "col", "edges", "mtx", "graph6" or "xcsp"; without it the content decides.
    `relaxed` accepts fewer clauses or edges than the header declares. `name` stands for the source in results
    and messages. With `prefer_graph`, lines that could be either clauses or edges are edges. `coloring` is
    as in `Options`, and implies it.
    """
    name = name_of(source, name)
    named = format_named_by(name)
    rivals: tuple[str, ...] = ()
    try:
        if format is not None and str(format).lower() not in FORMATS:
            raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
        data = load(source, name)
        if (chosen := format or _signed(data)) is None:
            from pmp_cli.formats import headerless

            chosen, rivals = headerless.guess(data, named, prefer_graph or coloring is not None)
        reading = Reading(relaxed, format is not None, chosen == named, coloring == "columns")
        graph = FORMATS[chosen.lower()].parse(data, reading)
        if coloring is not None:
            from pmp_cli.formats.colorings import restated

            graph = restated(graph, coloring)
    except PmpError as error:
        error.file = name
        if rivals:
            error.cause += f"; {_doubt(rivals)}"
        raise
    if rivals:
        notation = replace(graph.notation, rivals=rivals)
        graph = replace(graph, notation=notation, warnings=(*graph.warnings, _doubt(rivals)))
    return replace(graph, file=name)


def _doubt(rivals: tuple[str, ...]) -> str:
    return f"read as CNF, but it could also be {alternatives(rivals)}"


def _signed(data: bytes) -> str | None:
    """The format whose signature opens the data."""
    at = dimacs.next_token(data, 0)
    fitting = (name for name, row in FORMATS.items() if re.compile(row.signature, re.I).match(data, at))
    return next(fitting, None)
