"""A formula's solution: signed literals and a closing 0, or in MaxSAT one string of 0s and 1s."""

import re

import numpy as np

from pmp_cli.arrays import Int64s, run_sums
from pmp_cli.formats.spelling.integers import integers, wrapped
from pmp_cli.formats.spelling.interface import Mismatch
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation, true_literals
from pmp_cli.model.objective import SoftClauses

UNSET = -1
BITS = re.compile(r"[01]+")


def write(values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
    if competition and cost is not None:
        return b"v " + (values.astype(np.uint8) + ord("0")).tobytes() + b"\n"
    return wrapped(np.append(true_literals(values), 0))


def split(lines: list[str], graph: FactorGraph) -> list[list[str]]:
    """A model ends with a line that ends in 0, or that is a whole string of bits."""
    if _bits(lines, graph) is not None:
        return [lines]
    models: list[list[str]] = [[]]
    for line in filter(None, lines):
        models[-1].append(line)
        if line.rsplit(None, 1)[-1] == "0" or (len(line) == graph.variables > 1 and BITS.fullmatch(line)):
            models.append([])
    return models if models[-1] or len(models) == 1 else models[:-1]


def read(lines: list[str], graph: FactorGraph) -> Int64s:
    if (bits := _bits(lines, graph)) is not None:
        if len(bits) != graph.variables:
            raise Mismatch(f"a string of {len(bits)} values was given for {graph.variables} variables")
        return np.frombuffer(bits.encode(), np.uint8).astype(np.int64) - ord("0")
    literals = integers(lines)
    if len(literals) and literals[-1] == 0:
        literals = literals[:-1]
    if not literals.all():
        raise Mismatch("literals go on after the closing 0")
    variables = np.abs(literals) - 1
    if len(beyond := literals[variables >= graph.variables]):
        raise Mismatch(f"literal {beyond[0]} is beyond the {graph.variables} variables")
    values = np.full(graph.variables, UNSET, np.int64)
    values[variables] = literals > 0
    if len(both := variables[values[variables] != (literals > 0)]):
        raise Mismatch(f"variable {both[0] + 1} is both true and false")
    if (values == UNSET).any():
        _check_partial(values, graph)
    return np.maximum(values, 0)


def _bits(lines: list[str], graph: FactorGraph) -> str | None:
    """The string of 0s and 1s that the lines hold, whole or in pieces, unless they are literals."""
    if not lines or not re.fullmatch(r"[01\s]*", lines[0]):
        return None
    words = " ".join(lines).split()
    if not BITS.fullmatch(bits := "".join(words)):
        return None
    weighted = isinstance(graph.objective, SoftClauses)
    if len(words) > 1:
        return bits if weighted and len(bits) == graph.variables else None
    return bits if len(bits) == graph.variables or (weighted and len(bits) > 1) else None


def _check_partial(values: Int64s, graph: FactorGraph) -> None:
    """A model may leave out the variables on which neither a constraint nor the cost depends."""
    from pmp_cli.model.xors import Xors

    soft = [graph.objective.clauses] if isinstance(graph.objective, SoftClauses) else []
    for block in (*graph.constraints, *soft):
        assert isinstance(block, Clauses | Xors)
        partial = np.flatnonzero(run_sums(values[np.abs(block.literals) - 1] == UNSET, block.starts))
        if isinstance(block, Clauses):
            partial = np.intersect1d(partial, block.falsified(values))
        for row in partial.tolist():
            literals = set(block.literals[block.starts[row] : block.starts[row + 1]].tolist())
            if isinstance(block, Xors) or not any(-literal in literals for literal in literals):
                missing = min(abs(literal) for literal in literals if values[abs(literal) - 1] == UNSET)
                raise Mismatch(f"variable {missing} has no value")
