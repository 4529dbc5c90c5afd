"""Generated problems as shuffled clauses, as XCSP3, or with XOR lines.

A *block* is an array [clause, literal] of clauses of one length, with literals as in DIMACS.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.experiments.generators import instance_stream
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.writers import LINES_AT_ONCE
from pmp_cli.kernels.text.printer import print_lines
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import SoftClauses
from pmp_cli.stopping import checkpoint

AT_MOST_ONE = ("pairwise", "sequential", "ladder")


class Blocks:
    """Gathers the clauses of one formula."""

    def __init__(self, variables: int) -> None:
        dimacs.check_variables(variables)
        self.variables = variables
        self.hard: list[Int64s] = []
        self.soft: list[Int64s] = []

    def add(self, *columns: Int64s) -> None:
        """A clause for each place in these arrays of one shape."""
        self.hard.append(np.stack(columns, axis=-1).reshape(-1, len(columns)))

    def at_most_one(self, rows: Int64s, encoding: str) -> None:
        """At most one literal of each row is true. The encoding `multivalued` leaves that out."""
        count, size = rows.shape
        if size < 2 or encoding == "multivalued":
            return
        if encoding == "pairwise":
            limits.MESSAGE_SIZE.check(count * size * (size - 1))
            first, second = np.triu_indices(size, 1)
            self.add(-rows[:, first], -rows[:, second])
            return
        # Column i says that one of the first i + 1 literals is true.
        seen = self.variables + 1 + np.arange(count * (size - 1)).reshape(count, size - 1)
        self.variables += seen.size
        dimacs.check_variables(self.variables)
        self.add(-rows[:, :-1], seen)
        self.add(-seen[:, :-1], seen[:, 1:])
        self.add(-seen, -rows[:, 1:])
        if encoding == "ladder":  # The converse, so that the literals determine the new variables.
            self.add(-seen[:, 0], rows[:, 0])
            self.add(-seen[:, 1:], seen[:, :-1], rows[:, 1:-1])

    def shuffled(self, seed: int) -> FactorGraph:
        """The formula with random numbers, signs and order, of both clauses and literals."""
        random = instance_stream(seed, "shuffle")
        names = (random.permutation(self.variables) + 1) * random.choice([-1, 1], self.variables)
        renamed = np.concatenate([[0], names, -names[::-1]]).astype(np.int32)  # By signed literal.
        hard, soft = (_mixed(random, [renamed[b] for b in blocks]) for blocks in (self.hard, self.soft))
        if not self.soft:
            return assembly.formula(self.variables, hard.starts, hard.literals)
        return assembly.weighted_formula(self.variables, hard, soft, np.ones(soft.count, np.int64))


def _mixed(random: np.random.Generator, blocks: Sequence[Int32s]) -> Clauses:
    checkpoint()
    blocks = [np.empty((0, 0), np.int32), *blocks]
    literals = np.concatenate([random.permuted(block, axis=1).reshape(-1) for block in blocks])
    lengths = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    order = random.permutation(len(lengths))
    starts = offsets_of(lengths[order])
    moves = np.repeat(offsets_of(lengths)[order] - starts[:-1], lengths[order])
    return Clauses(starts, literals[moves + np.arange(len(literals))])


def not_all_equal(n: int, rows: Int32s) -> Blocks:
    blocks = Blocks(n)
    blocks.add(*rows.T)
    blocks.add(*-rows.T)
    return blocks


def parities(n: int, rows: Int32s) -> Blocks:
    """A clause against each way to make an even number of a row's literals true."""
    limits.MESSAGE_SIZE.check(rows.size << min(rows.shape[1] - 1, 64))
    blocks = Blocks(n)
    for signs in product((1, -1), repeat=rows.shape[1]) if len(rows) else ():
        if signs.count(-1) % 2 == 0:
            blocks.add(*(rows * signs).T)
    return blocks


def coloring(n: int, ends: Int32s, colors: int, encoding: str) -> Blocks:
    limits.MESSAGE_SIZE.check(ends.size * colors)
    blocks = Blocks(n * colors)
    takes = np.arange(1, n * colors + 1).reshape(n, colors)
    blocks.hard.append(takes)
    blocks.at_most_one(takes, encoding)
    blocks.add(-takes[ends[:, 0]], -takes[ends[:, 1]])
    return blocks


def pigeonholes(holes: int, encoding: str) -> Blocks:
    blocks = Blocks((holes + 1) * holes)
    sits = np.arange(1, blocks.variables + 1).reshape(holes + 1, holes)
    blocks.hard.append(sits)
    blocks.at_most_one(sits.T, encoding)
    return blocks


def latin_square(square: Int64s, encoding: str) -> Blocks:
    """A variable for each hole (−1) and each symbol that its row and column lack.

    Each hole takes exactly one, and each row and column takes each exactly once. `multivalued` keeps only
    that a hole takes at least one, and by pairs that no row or column takes one twice.
    """
    n = len(square)
    given = square[:, :, None] == np.arange(n)
    possible = (
        (square < 0)[:, :, None] & ~given.any(axis=0, keepdims=True) & ~given.any(axis=1, keepdims=True)
    )
    blocks = Blocks(int(possible.sum()))
    takes = np.cumsum(possible).reshape(n, n, n) * possible
    for axis in range(3):
        lines = np.sort(np.moveaxis(takes, axis, -1).reshape(-1, n), axis=1)
        sizes = np.count_nonzero(lines, axis=1)
        for size in np.unique(sizes[sizes > 0]).tolist():
            rows = lines[sizes == size, n - size :]
            by_pairs = encoding == "multivalued" and axis < 2
            blocks.at_most_one(rows, "pairwise" if by_pairs else encoding)
            if not by_pairs:
                blocks.hard.append(rows)
    return blocks


def max_cut(n: int, ends: Int32s) -> Blocks:
    """The cost is the number of edges that are not cut."""
    blocks, pairs = Blocks(n), ends.astype(np.int64) + 1
    blocks.soft += [pairs, -pairs]
    return blocks


def independent_set(n: int, ends: Int32s) -> Blocks:
    """The cost is the number of vertices left out, which form a vertex cover."""
    blocks = Blocks(n)
    blocks.hard.append(-1 - ends.astype(np.int64))
    blocks.soft.append(np.arange(1, n + 1)[:, None])
    return blocks


def unit_wcnf(graph: FactorGraph) -> Iterator[bytes]:
    """The text of a formula whose soft clauses all weigh 1."""
    hard, objective = graph.constraints[0], graph.objective
    assert isinstance(hard, Clauses) and isinstance(objective, SoftClauses)
    soft = objective.clauses
    yield f"p wcnf {graph.variables} {hard.count + soft.count} {soft.count + 1}\n".encode()
    yield from _lines(hard.starts, hard.literals, str(soft.count + 1))
    yield from _lines(soft.starts, soft.literals, "1")


def xor_lines(n: int, rows: Int32s) -> Iterator[bytes]:
    yield f"p cnf {n} {len(rows)}\n".encode()
    yield from _lines(np.arange(len(rows) + 1) * rows.shape[1], rows.reshape(-1), "x")


def _lines(starts: Int64s, literals: Int32s, opening: str) -> Iterator[bytes]:
    for first in range(0, len(starts) - 1, LINES_AT_ONCE):
        checkpoint()
        some = starts[first : first + LINES_AT_ONCE + 1]
        yield print_lines(
            literals[some[0] : some[-1]].astype(np.int64), np.diff(some), opening.encode(), b"0"
        )


def not_all_equal_xcsp(n: int, rows: Int32s) -> Iterator[bytes]:
    def constraint(row: list[int]) -> str:
        scope = " ".join(f"x[{abs(literal) - 1}]" for literal in row)
        false, true = (",".join(str(int(literal * sign > 0)) for literal in row) for sign in (-1, 1))
        return f"<extension><list>{scope}</list><conflicts>({false})({true})</conflicts></extension>"

    return _xcsp(f"[{n}]", 2, (constraint(row.tolist()) for row in rows))


def pigeonholes_xcsp(holes: int) -> Iterator[bytes]:
    return _xcsp(f"[{holes + 1}]", holes, ["<allDifferent>x[]</allDifferent>"])


def latin_square_xcsp(square: Int64s) -> Iterator[bytes]:
    n = len(square)
    constraints = ["<allDifferent><matrix>x[][]</matrix></allDifferent>"]
    if cells := " ".join(f"x[{row}][{column}]" for row, column in np.argwhere(square >= 0).tolist()):
        values = " ".join(map(str, square[square >= 0].tolist()))
        constraints.append(f"<instantiation><list>{cells}</list><values>{values}</values></instantiation>")
    return _xcsp(f"[{n}][{n}]", n, constraints)


def _xcsp(shape: str, values: int, constraints: Iterable[str]) -> Iterator[bytes]:
    yield b'<instance format="XCSP3" type="CSP">\n'
    yield f'<variables><array id="x" size="{shape}">0..{values - 1}</array></variables>\n'.encode()
    yield b"<constraints>\n"
    for constraint in constraints:
        checkpoint()
        yield f"{constraint}\n".encode()
    yield b"</constraints>\n</instance>\n"
