"""Telling an instance's format from its content, and handing it to that format's parser."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pmp_cli.errors import PmpError
from pmp_cli.formats import dimacs
from pmp_cli.formats.source import Source, load, name_of
from pmp_cli.formats.table import FORMATS, Reading, format_named_by
from pmp_cli.model.graph import FactorGraph


def read(
    source: Source,
    format: str | None = None,
    relaxed: bool = False,
    name: str | None = None,
    prefer_graph: bool = False,
    coloring: str | None = None,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    ends: str | Sequence[str | int] = (),
    problem: str | None = None,
) -> FactorGraph:
    """Read an instance from a path, from bytes or from an open file.

    `format` is "cnf", "wcnf", "col", "edges", "mtx", "graph6", "qubo" or "xcsp"; by default the content says.
    `relaxed` accepts fewer clauses or edges than the header declares. `name` stands for the source in results
    and messages. With `prefer_graph`, lines that could be either clauses or edges are edges. `coloring` and
    `problem` are as in `Options`, and imply it. For an edge list, `header` says whether it has headings,
    `delimiter` parts its columns, and `ends` names two of them, by heading or counted from 1.
    """
    reading = Reading.of(format, relaxed, header, delimiter, ends)
    return read_as(source, reading.for_colors(prefer_graph or None, coloring, problem), name)


def read_as(source: Source, reading: Reading, name: str | None = None) -> FactorGraph:
    name = name_of(source, name)
    try:
        data = load(source, name)
        if (chosen := reading.format or _signed(data)) is None:
            from pmp_cli.formats import headerless

            chosen = headerless.guess(data, reading, format_named_by(name))
        graph = FORMATS[chosen].parse(data, reading)
        if reading.coloring is not None:
            from pmp_cli.formats.colorings import restated

            graph = restated(graph, reading.coloring)
        if reading.problem is not None:
            from pmp_cli.formats import graph_problems

            graph = graph_problems.restated(graph, reading.problem)
    except PmpError as error:
        error.file = name
        raise
    return replace(graph, file=name)


def _signed(data: bytes) -> str | None:
    """The format whose signature opens the data."""
    at = dimacs.next_token(data, 0)
    fitting = (name for name, row in FORMATS.items() if re.compile(row.signature, re.I).match(data, at))
    return next(fitting, None)
