"""Read answers back: pmp's in any format, or another solver's."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph

COMMENT = re.compile(r"c (file|colors): (.*)")
INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
TERMINAL_COLOR = re.compile(r"\x1b\[[0-9;]*m")
SOLVED = ("SATISFIABLE", "SAT", "OPTIMUM FOUND")
MINISAT_STATUSES = ("SAT", "UNSAT", "INDET")
BARE_STARTS = "-+0123456789<"


class Mismatch(Exception):
    """The answer does not give each of the problem's variables one value."""


@dataclass
class Claim:
    """One result in an answer, not yet matched against a problem."""

    line: int
    file: str | None = None
    status: str | None = None  # As on an `s` line.
    colors: int | None = None
    lines: list[str] = field(default_factory=list)  # What follows each `v`.
    named: dict[str, Any] | None = None  # In place of `lines`, for XCSP in JSON.

    @property
    def offers_solution(self) -> bool:
        return self.status in SOLVED or (self.status is None and bool(self.lines))


def read_claims(data: bytes) -> list[Claim]:
    text = TERMINAL_COLOR.sub("", data.decode(errors="replace"))
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text)]
    if text.lstrip().startswith("{"):
        return _json_claims("\n".join(lines))
    return _text_claims(lines)


def _json_claims(text: str) -> list[Claim]:
    """Objects one to a line, or spread over several as `jq` prints them."""
    claims = []
    decoder, visible = json.JSONDecoder(), re.compile(r"\S")
    start, end, line = 0, 0, 1
    while found := visible.search(text, end):
        line += text.count("\n", start, found.start())
        start = found.start()
        try:
            record, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            raise InputError(f"damaged JSON: {getattr(error, 'msg', error)}", line=line) from None
        claims.append(_json_claim(record, line))
    return claims


def _json_claim(record: object, line: int) -> Claim:
    if not isinstance(record, dict) or not record.keys() & {"status", "assignment"}:
        raise InputError('expected an object with "status" and "assignment"', line=line)
    file, colors, assignment = record.get("file"), record.get("colors"), record.get("assignment")
    claim = Claim(
        line,
        file if isinstance(file, str) else None,
        str(record.get("status", "satisfiable")).upper(),
        colors if isinstance(colors, int) else None,
    )
    if isinstance(assignment, dict):
        claim.named = assignment
    elif isinstance(assignment, list):
        claim.lines = [json.dumps(assignment, separators=(" ", ":"))[1:-1]]
    elif claim.offers_solution:
        raise InputError('"assignment" must be a list or an object', line=line)
    return claim


def _text_claims(lines: list[str]) -> list[Claim]:
    claims: list[Claim] = []
    # Numbers or XML without a `v` count only where there is none, for they may be a solver's chatter.
    bare = not any(line[:2].upper() in ("V", "V ", "V\t") for line in lines)
    bare_xml = False

    def current(number: int, fresh: bool) -> Claim:
        if fresh or not claims:
            claims.append(Claim(number))
        return claims[-1]

    for number, line in enumerate(lines, 1):
        keyword, rest = line[:2].rstrip().lower(), line[2:].strip()
        if bare_xml or (bare and line and line[0] in BARE_STARTS):
            bare_xml = (bare_xml or line.startswith("<")) and "</instantiation>" not in line
            current(number, fresh=False).lines.append(line)
        elif keyword == "v":
            current(number, fresh=False).lines.append(rest)
        elif keyword == "s" or (bare and line in MINISAT_STATUSES):
            claim = current(number, fresh=bool(claims and claims[-1].status))
            claim.status = (rest if keyword == "s" else line).upper()
        elif comment := COMMENT.fullmatch(line):
            if comment[1] == "file":
                current(number, fresh=True).file = comment[2]
            elif INTEGER.fullmatch(comment[2]):
                current(number, fresh=False).colors = int(comment[2])
    return [claim for claim in claims if claim.status or claim.lines]


def values_of(claim: Claim, graph: FactorGraph) -> Int64s:
    """One value for each variable. Raises `Mismatch`, or `InputError` for what cannot be read at all."""
    text = "\n".join(claim.lines)
    if graph.format in ("cnf", "col"):
        if claim.named is not None:
            raise Mismatch("the answer names its variables, so it is not for a DIMACS file")
        numbers = _integers(text, claim.line)
        return _truth_values(numbers, graph) if graph.format == "cnf" else _colors(numbers, graph)
    from pmp_cli.formats.xcsp import instantiation

    try:
        return instantiation.parse(text if claim.named is None else _in_order(claim.named, graph), graph)
    except InputError as error:
        raise Mismatch(error.cause) from None


def _integers(text: str, line: int) -> Int64s:
    if stray := re.search(rf"(?<!\S)(?!{INTEGER.pattern}(?!\S))\S+", text):
        raise InputError(f"expected an integer in this result, not {stray[0][:30]!r}", line=line)
    return np.array(text.split(), np.int64)


def _truth_values(literals: Int64s, graph: FactorGraph) -> Int64s:
    if len(literals) and literals[-1] == 0:
        literals = literals[:-1]
    if not literals.all():
        raise Mismatch("literals go on after the closing 0")
    variables = np.abs(literals) - 1
    if len(beyond := literals[variables >= graph.variables]):
        raise Mismatch(f"literal {beyond[0]} is beyond the {graph.variables} variables")
    values = np.full(graph.variables, -1, np.int64)
    values[variables] = literals > 0
    if len(both := variables[values[variables] != (literals > 0)]):
        raise Mismatch(f"variable {both[0] + 1} is both true and false")
    for block in graph.constraints:  # Some solvers leave out the variables that are in no clause.
        assert isinstance(block, Clauses)
        if len(missing := block.literals[values[np.abs(block.literals) - 1] < 0]):
            raise Mismatch(f"variable {np.abs(missing).min()} has no value")
    return np.maximum(values, 0)


def _colors(colors: Int64s, graph: FactorGraph) -> Int64s:
    if len(colors) != graph.variables:
        raise Mismatch(f"{len(colors)} colors were given for {graph.variables} vertices")
    return colors


def _in_order(named: dict[str, Any], graph: FactorGraph) -> str:
    names = graph.notation.names
    if unknown := named.keys() - set(names):
        raise Mismatch(f"there is no variable {min(unknown)}")
    if missing := [name for name in names if name not in named]:
        raise Mismatch(f"variable {missing[0]} has no value")
    return " ".join(str(named[name]) for name in names)
