"""`pmp verify`."""

from __future__ import annotations

import hashlib
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import click

from pmp_cli.answers.escaping import printable
from pmp_cli.answers.reading import Claim, Mismatch, models_of, read_claims, values_of
from pmp_cli.arrays import Int64s
from pmp_cli.cli import parameters
from pmp_cli.cli.printing import print_lines, warn
from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.formats.assembly import as_maxsat
from pmp_cli.formats.paths import STDIN, copy_path, name_of
from pmp_cli.formats.reader import read_as
from pmp_cli.formats.source import load
from pmp_cli.formats.table import Reading
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import UnsupportedObjective
from pmp_cli.options import Options

SHOWN_VIOLATIONS = 10
COST_TOLERANCE = 1e-12  # Another program may add fractional weights in another order.

EXAMPLES = """\b
Examples:
  pmp solve problem.cnf | pmp verify problem.cnf
  pmp verify graph.col answer.txt -k 4
  pmp verify graph.col answer.txt --coloring edges
  pmp verify problem.cnf maxsat-answer.txt --optimize

Exit codes: 0 valid, 1 invalid or no solution, 2 bad input.
"""


@click.command("verify", epilog=EXAMPLES, short_help="Check an answer against its instance.")
@click.argument("file", type=parameters.PATH)
@click.argument("answer", type=parameters.PATH, required=False)
@parameters.search_options(
    "colors",
    "coloring",
    "problem",
    colors="Accept only the colors 1 to Q.",
    coloring="What has colors (default vertices).",
    problem="What was sought in a graph (default coloring).",
)
@click.option("--optimize", is_flag=True, help="Check a CNF formula as MaxSAT: each false clause costs 1.")
@parameters.input_options
def command(
    file: str,
    answer: str | None,
    colors: int | None,
    coloring: str | None,
    problem: str | None,
    optimize: bool,
    reading: Reading,
) -> int:
    """Check ANSWER (default: standard input) against FILE, and name the first violated constraints.

    The answer may be pmp's in any format, or another solver's `v` lines. Its cost is recomputed, and
    must be that of its last `o` line. Every clause of a CNF formula must hold, unless --optimize is given.
    """
    answer = parameters.piped_input("an ANSWER") if answer is None else answer
    if file == answer == STDIN:
        raise click.UsageError("FILE and ANSWER cannot both be standard input")
    data = copy_path(answer)  # First: in `generate | tee FILE | solve | verify FILE`, FILE is not yet whole.
    with _blamed_on(answer):
        claims = _about(file, read_claims(load(data)))
    stored = copy_path(file)
    claims = _latest(claims, stored)
    options = Options(colors=colors, coloring=coloring, problem=problem)
    for name, asked in ("coloring", options.colored), ("problem", options.posed):
        claims = [claim for claim in claims if getattr(claim, name) == asked] or claims
        if claims and (other := getattr(claims[-1], name)) not in (None, asked):
            print_lines(
                [f"invalid: it is an answer to --{name} {other}; give that option to check it as one"]
            )
            return 1
    graph = read_as(stored, reading.for_colors(colors, coloring, problem), name_of(file))
    for warning in graph.warnings:
        warn(name_of(file), warning)
    if colors is not None and not graph.is_graph:
        warn(name_of(file), "--colors applies to graphs only, and is ignored")
    if isinstance(graph.objective, UnsupportedObjective) and any(claim.cost is not None for claim in claims):
        cause = f"the answer's cost cannot be checked: {graph.objective.cause}"
        raise UnsupportedError(cause, graph.file, graph.objective.line)
    if optimize:
        graph = as_maxsat(graph) or graph
    soft = as_maxsat(graph) if any(claim.cost is not None for claim in claims) else None
    faults, optima = [], _Optima()
    with _blamed_on(answer):
        for claim in claims:
            # A cost alone allows MaxSAT's spellings and must be right, but excuses no clause.
            spelled = soft if soft and claim.cost is not None else graph
            faults += [_faults(model, spelled, graph, colors, optima) for model in models_of(claim, spelled)]
    plain = graph.format == "cnf" and graph.objective is None
    if plain and any(fault.startswith("clause ") for found in faults for fault in found):
        warn(name_of(answer), "every clause must hold; --optimize checks an answer to MaxSAT")
    lines = []
    for number, found in enumerate(faults, 1):
        label = f"result {number}: " if len(faults) > 1 else ""
        lines += [f"{label}invalid: {fault}" for fault in found] or [f"{label}valid"]
    print_lines(lines or ["invalid: the answer holds no result"])
    return 0 if faults and not any(faults) else 1


@contextmanager
def _blamed_on(answer: str) -> Iterator[None]:
    try:
        yield
    except PmpError as error:
        error.file = name_of(answer)
        raise


def _about(file: str, claims: list[Claim]) -> list[Claim]:
    """Out of the results of a batch, those for `file`."""
    if len({claim.file for claim in claims}) > 1:
        for form in (os.path.abspath, os.path.basename):
            wanted = printable(form(name_of(file)))
            if found := [claim for claim in claims if printable(form(claim.file or "")) == wanted]:
                return _about_one(found, file)
        raise InputError(f"none of its results is for {name_of(file)}")
    return _about_one(claims, file)


def _about_one(claims: list[Claim], file: str) -> list[Claim]:
    if len({os.path.abspath(claim.file or "") for claim in claims}) > 1:
        raise InputError(f"several of its files are named {os.path.basename(file)}; give the path as it does")
    return [
        claim for claim in claims if claim.status not in ("ERROR", "UNSUPPORTED")
    ] or claims  # A resumed run tries again.


def _latest(claims: list[Claim], stored: bytes) -> list[Claim]:
    """A resumed file keeps the results from before its instance was edited."""
    if len({claim.sha256 for claim in claims}) > 1:
        digest = hashlib.sha256(stored).hexdigest()
        return [claim for claim in claims if claim.sha256 == digest] or claims
    return claims


class _Optima:
    """The results of `--optima` must have one cost, and differ from each other."""

    def __init__(self) -> None:
        self.cost: int | None = None
        self.seen: set[bytes] = set()

    def faults(self, values: Int64s, cost: int) -> list[str]:
        if values.tobytes() in self.seen:
            return ["it repeats an earlier optimum"]
        self.seen.add(values.tobytes())
        self.cost = cost if self.cost is None else self.cost
        return [] if cost == self.cost else ["its cost is not that of the first optimum"]


def _faults(
    claim: Claim, spelled: FactorGraph, graph: FactorGraph, colors: int | None, optima: _Optima
) -> list[str]:
    """`spelled` gives the answer its spelling and its cost, and `graph` the constraints that must hold."""
    if not claim.offers_solution:
        return [f"the answer is {claim.status}, with no solution to check"]
    try:
        values = values_of(claim, spelled)
    except Mismatch as mismatch:
        return [str(mismatch)]
    if graph.is_graph:
        if values.min(initial=1) == 0 and not graph.highest_listed_color:
            values = values + 1
        bounds = (colors, claim.colors, int(values.max(initial=1)))
        graph = graph.with_colors(min(bound for bound in bounds if bound is not None))
    faults = list(islice(graph.violations(values), SHOWN_VIOLATIONS + 1))
    listed = claim.among_optima
    if not faults and (claim.cost is not None or listed) and spelled.objective is not None:
        cost = spelled.objective.cost(values)
        shown = spelled.objective.reported(cost)
        rounded = isinstance(shown, float) and math.isclose(shown, claim.cost or 0, rel_tol=COST_TOLERANCE)
        if claim.cost not in (None, shown) and not rounded:
            return [f"the cost is {shown}, not {claim.cost} as the answer says"]
        return optima.faults(values, cost) if listed else []
    return [*faults[:-1], "and more"] if len(faults) > SHOWN_VIOLATIONS else faults
