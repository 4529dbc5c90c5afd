"""The reader of QUBO and Ising models: qbsolv's format, and dimod's COO text. Variables count from 0."""

from __future__ import annotations

import re

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs
from pmp_cli.formats.rows import RowShape, room_for_ends
from pmp_cli.formats.table import Reading
from pmp_cli.formats.weights import weights_at
from pmp_cli.kernels.text import tokenizer
from pmp_cli.model.domains import Domains
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation, Notation
from pmp_cli.model.quadratic import Energy
from pmp_cli.model.weights import Weights

COMMENTS = re.compile(rb"(?:\s++|[cC#].*+)*")
HEADER = re.compile(rb"p[ \t]+qubo[ \t]+\S+[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*$", re.I | re.M)
VARTYPE = re.compile(rb"^[ \t]*#.*vartype[ \t]*[:=][ \t]*(\w*)", re.I | re.M)


def parse(text: bytes, reading: Reading) -> FactorGraph:
    comments = COMMENTS.match(text)
    assert comments is not None
    at, warnings = comments.end(), []
    header, vartype = HEADER.match(text, at), VARTYPE.search(text, 0, at)
    if header is None and text[at : at + 1] in (b"p", b"P"):
        cause = f"expected 'p qubo 0 VARIABLES NODES COUPLERS', found {dimacs.quoted_line(text, at)}"
        raise dimacs.fault(text, at, cause)
    if vartype and vartype[1].upper() not in (b"BINARY", b"SPIN"):
        raise dimacs.fault(text, vartype.start(1), "the vartype must be BINARY or SPIN")
    variables = dimacs.natural(header[1]) if header else dimacs.most_variables()
    dimacs.check_variables(variables, text, at)
    entries, weights = _entries(text, header.end() if header else at, variables)
    if header:
        declared = dimacs.natural(header[2]) + dimacs.natural(header[3])
        warnings += dimacs.count_warnings(declared, len(entries), "nodes and couplers", reading.relaxed, text)
    elif len(entries) or vartype:
        variables = int(entries.max(initial=-1)) + 1
    else:
        raise InputError("expected a 'p qubo' line or lines of 'I J WEIGHT', found neither")
    spins = vartype is not None and vartype[1].upper() == b"SPIN"
    notation = ListNotation("qubo", range(variables))
    return model(notation, entries, np.append(weights, 0), spins, tuple(warnings))


def model(
    notation: Notation, entries: Int32s, weights: Floats | Int64s, spins: bool, warnings: tuple[str, ...] = ()
) -> FactorGraph:
    """The last weight is the offset."""
    variables = len(notation.names)
    objective = Energy(variables, Weights.of(weights), entries, spins)
    domains = Domains.uniform(variables, (-1 if spins else 0, 1))
    return FactorGraph(domains, [], notation, warnings=warnings, objective=objective)


def _entries(text: bytes, at: int, variables: int) -> tuple[Int32s, Floats | Int64s]:
    def refuse(at: int) -> None:
        raise dimacs.fault(text, at, f"expected 'I J WEIGHT', found {dimacs.quoted_line(text, at)}")

    shape, ends, filled = RowShape(fewest=3, most=3, worded=True, c_comments=True), room_for_ends(text), 0
    for spans in shape.spans(text, at, refuse):
        numbers = ends[filled : filled + len(spans) // 2]
        read = tokenizer.read_numbers(text, spans, numbers)
        if (wrong := min([read, *np.flatnonzero(numbers[:read] >= variables)[:1]])) < len(numbers):
            start, length = spans[2 * wrong : 2 * wrong + 2].tolist()
            found = dimacs.quoted(text[start : start + abs(length)])
            raise dimacs.fault(text, start, f"expected a variable from 0 to {variables - 1}, found {found}")
        filled += len(numbers)
    shape.target = 2
    weights = weights_at(text, shape.target_spans(text, at, refuse))
    return ends[:filled].reshape(-1, 2), weights
