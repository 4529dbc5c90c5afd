"""Read answers back: pmp's in any format, or another solver's."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats.spelling import Mismatch
from pmp_cli.formats.table import spelling_of
from pmp_cli.model.graph import FactorGraph

__all__ = ["Claim", "Mismatch", "models_of", "read_claims", "values_of"]

COMMENT = re.compile(r"c (file|problem|coloring|colors|more optima): (.*)")
INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
COST = re.compile(r"[-+]?[0-9]{1,1000}((?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?)(?!\S)")
TERMINAL_COLOR = re.compile(r"\x1b\[[0-9;]*m")
TIMESTAMP = re.compile(r"^[0-9]+\.[0-9]+(/[0-9]+\.[0-9]+[ \t]|\t)", re.MULTILINE)  # As runsolver adds them.
# A proof is binary, or lines of nothing but clauses, with a deletion or with the empty clause last.
DRAT = re.compile(rb"[ad][^\0]*+\0|(?:(?:d )?[-\d ]*+\n)++\Z")
DRAT_LINE = re.compile(rb"^d |(?<![^ \n])0 *\n0\s*\Z", re.M)
SOLVED = ("SATISFIABLE", "SAT", "OPTIMUM FOUND", "OPTIMUM", "OPTIMAL")
MINISAT_STATUSES = ("SAT", "UNSAT", "INDET")
BARE_STARTS = "-+0123456789<"


@dataclass
class Claim:
    """One result in an answer, not yet matched against a problem."""

    line: int
    file: str | None = None
    status: str | None = None  # As on an `s` line.
    colors: int | None = None
    cost: float | None = None  # As on its last `o` line.
    lines: list[str] = field(default_factory=list)  # What follows each `v`.
    named: dict[str, Any] | None = None  # In place of `lines`, for an object in JSON.
    status_last: bool = False  # Then the status closes a run, and says nothing against the models before it.
    among_optima: bool = False
    coloring: str | None = None  # Unless it is of the vertices.
    problem: str | None = None  # Unless it is coloring.
    sha256: str | None = None  # Of the file that it was found for.

    @property
    def offers_solution(self) -> bool:
        unproved = self.status == "UNKNOWN" and self.cost is not None  # How anytime MaxSAT solvers end.
        return self.status in SOLVED or (
            bool(self.lines) and (not self.status or self.status_last or unproved)
        )


def read_claims(data: bytes) -> list[Claim]:
    if DRAT.match(data) and (data.endswith(b"\0") or DRAT_LINE.search(data)):
        raise InputError("this is a DRAT proof, not a solution; check it with a tool such as drat-trim")
    text = TIMESTAMP.sub("", TERMINAL_COLOR.sub("", data.decode(errors="replace")))
    if text.lstrip().startswith("{"):
        return _json_claims(text)
    return _without_closing_lines(_TextClaims([line.strip() for line in text.split("\n")]).claims)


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
    file, colors, cost, assignment = map(record.get, ("file", "colors", "cost", "assignment"))
    if not isinstance(cost, int | float | None):
        raise InputError('"cost" must be a number', line=line)
    claim = Claim(
        line,
        file if isinstance(file, str) else None,
        str(record.get("status", "satisfiable")).upper(),
        colors if isinstance(colors, int) else None,
        cost,
        among_optima="more_optima" in record,
        sha256=str(record["sha256"]) if record.get("sha256") else None,
        coloring=str(record["coloring"]) if record.get("coloring") else None,
        problem=str(record["problem"]) if record.get("problem") else None,
    )
    if isinstance(assignment, dict):
        claim.named = assignment
    elif assignment and isinstance(assignment, list) and isinstance(assignment[0], list):
        claim.lines = [json.dumps(edge, separators=(" ", ":"))[1:-1] for edge in assignment]
    elif isinstance(assignment, list):
        claim.lines = [json.dumps(assignment, separators=(" ", ":"))[1:-1]]
    elif claim.offers_solution:
        raise InputError('"assignment" must be a list or an object', line=line)
    return claim


class _TextClaims:
    """Groups lines into claims. Solvers print `o`, `s` and `v` in any order, and each of them repeatedly."""

    def __init__(self, lines: list[str]) -> None:
        self.claims = [Claim(1)]
        self.late_cost: float | None = None  # From an `o` line after a model, which may belong to the next.
        # Numbers or XML without a `v` count only where there is none, for they may be a solver's chatter.
        bare = not any(line[:2].upper() in ("V", "V ", "V\t") for line in lines)
        bare_xml = False
        for number, line in enumerate(lines, 1):
            keyword, rest = line[:2].rstrip().lower(), line[2:].strip()
            if bare_xml or (bare and line and line[0] in BARE_STARTS):
                bare_xml = (bare_xml or line.startswith("<")) and "</instantiation>" not in line
                self._values(number, line)
            elif keyword == "v":
                self._values(number, rest)
            elif keyword == "s" or (bare and line in MINISAT_STATUSES):
                self._status(number, (rest if keyword == "s" else line).upper())
            elif keyword == "o":
                self._cost(number, rest)
            elif comment := COMMENT.fullmatch(line):
                if comment[1] == "file":
                    self._file(number, comment[2])
                elif comment[1] in ("coloring", "problem"):
                    setattr(self._current(number), comment[1], comment[2])
                elif comment[1] != "colors":
                    self._current(number).among_optima = True
                elif INTEGER.fullmatch(comment[2]):
                    self._current(number).colors = int(comment[2])
        self._settle_cost()

    def _current(self, number: int) -> Claim:
        if self.claims[-1] == Claim(1):
            self.claims[-1].line = number
        return self.claims[-1]

    def _open(self, number: int) -> None:
        """The next claim gets a late cost only if the last has had its own."""
        last = self.claims[-1]
        if last.cost is None:
            self._settle_cost()
        self.claims.append(Claim(number, last.file, cost=self.late_cost))
        self.late_cost = None

    def _settle_cost(self) -> None:
        if self.late_cost is not None:
            self.claims[-1].cost, self.late_cost = self.late_cost, None

    def _file(self, number: int, file: str) -> None:
        """The `o` lines of a search stand before the name of its file."""
        if self.claims[-1].status or self.claims[-1].lines or self.claims[-1].file:
            self._open(number)
        self._current(number).file = file

    def _values(self, number: int, values: str) -> None:
        if self.late_cost is not None:
            self._open(number)
        self._current(number).lines.append(values)

    def _status(self, number: int, status: str) -> None:
        if self.claims[-1].status:
            self._open(number)
        claim = self._current(number)
        claim.status, claim.status_last = status, bool(claim.lines)

    def _cost(self, number: int, words: str) -> None:
        if not (cost := COST.match(words)):
            raise InputError(f"expected a cost after 'o', not {words[:30]!r}", line=number)
        value = float(cost[0]) if cost[1] else int(cost[0])
        if self.claims[-1].lines:
            self.late_cost = value
        else:
            self._current(number).cost = value


def _without_closing_lines(claims: list[Claim]) -> list[Claim]:
    """An enumeration ends with a status and no model, such as `s UNSATISFIABLE` or `s SOLUTIONS 4`."""
    kept: list[Claim] = []
    for claim in claims:
        last = kept[-1] if kept else None
        if last and last.lines and last.offers_solution and claim.status and not claim.lines:
            announces_model = claim.status in ("SATISFIABLE", "SAT") and not last.status_last
            if claim.file == last.file and not announces_model:
                last.cost = last.cost if claim.cost is None else claim.cost
                continue
        if claim.status or claim.lines:
            kept.append(claim)
    return kept


def models_of(claim: Claim, graph: FactorGraph) -> Iterator[Claim]:
    """A claim for each solution under one status. The cost is that of the last."""
    if claim.named is not None or not claim.offers_solution:
        yield claim
        return
    *earlier, last = spelling_of(graph.notation).split(claim.lines, graph)
    yield from (replace(claim, lines=lines, cost=None) for lines in earlier)
    yield replace(claim, lines=last)


def values_of(claim: Claim, graph: FactorGraph) -> Int64s:
    """One value for each variable. Raises `Mismatch`, or `InputError` for what cannot be read at all."""
    if claim.named is not None:
        return _named_values(claim.named, graph)
    try:
        return spelling_of(graph.notation).read(claim.lines, graph)
    except InputError as error:
        error.line = claim.line
        raise


def _named_values(named: dict[str, Any], graph: FactorGraph) -> Int64s:
    if graph.variables and not graph.notation.names:
        raise Mismatch("the answer names its variables, but the file numbers them")
    for name, value in named.items():
        if type(value) not in (int, str):
            raise Mismatch(f"{value!r} is not a value of {name}")
    try:
        return graph.notation.values_of(named)
    except InputError as error:
        raise Mismatch(error.cause) from None
