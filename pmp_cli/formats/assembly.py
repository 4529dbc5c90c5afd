"""Putting checked arrays together as a formula or a graph, for the readers, builders and generators."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.domains import Domains
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation, LiteralNotation, Notation
from pmp_cli.model.objective import Colors, SoftClauses
from pmp_cli.stopping import checkpoint

EDGES_AT_ONCE = 1 << 18
DIMACS_GRAPH = ListNotation("col")


def formula(variables: int, starts: Int64s, literals: Int32s, warnings: Sequence[str] = ()) -> FactorGraph:
    domains = Domains.uniform(variables, (0, 1))
    return FactorGraph(domains, [Clauses(starts, literals)], LiteralNotation("cnf"), warnings=tuple(warnings))


def weighted_formula(
    variables: int, hard: Clauses, soft: Clauses, weights: Int64s, warnings: Sequence[str] = ()
) -> FactorGraph:
    graph = formula(variables, hard.starts, hard.literals, warnings)
    return replace(graph, notation=LiteralNotation("wcnf"), objective=SoftClauses(soft, weights))


def as_maxsat(graph: FactorGraph) -> FactorGraph | None:
    """A plain formula with each of its clauses soft, at weight 1. None for any other problem."""
    if graph.objective is not None or not isinstance(graph.notation, LiteralNotation):
        return None
    clauses, *others = graph.constraints
    assert isinstance(clauses, Clauses)
    objective = SoftClauses(clauses, np.ones(clauses.count, np.int64))
    return replace(
        graph, constraints=[clauses.subset(np.zeros(clauses.count, bool)), *others], objective=objective
    )


def graph(
    vertices: int,
    ends: Int32s,
    lists: Mapping[int, tuple[int, ...]] | None = None,
    warnings: Sequence[str] = (),
    notation: Notation = DIMACS_GRAPH,
    weighted: bool = False,
) -> FactorGraph:
    """A graph on simple edges. `lists` gives some vertices their allowed colors, sorted and distinct."""
    lists = lists or {}
    numbered = {colors: index for index, colors in enumerate(dict.fromkeys(lists.values()), 1)}
    highest = max((colors[-1] for colors in numbered if colors), default=0)
    sets = [np.arange(1, highest + vertices + 1, dtype=np.int64)]
    sets += [np.array(colors, np.int64) for colors in numbered]
    which = np.zeros(vertices, np.int32)
    which[list(lists)] = [numbered[colors] for colors in lists.values()]
    domains = Domains(sets, which)
    return FactorGraph(
        domains, [Edges(ends, None, weighted)], notation, warnings=tuple(warnings), objective=Colors()
    )


def listed_graph(
    vertices: int,
    listed: Int32s,
    notation: Notation,
    warnings: Sequence[str] = (),
    lists: Mapping[int, tuple[int, ...]] | None = None,
    repeats: bool = False,
    weighted: bool = False,
) -> FactorGraph:
    """A graph on edges that may repeat or be loops. It takes over the array `listed`.

    With `repeats`, those are kept on record, since they matter if the edges get the colors.
    """
    given = listed.copy() if repeats else listed[:0]
    ends, loops = simple_edges(listed)
    made = graph(vertices, ends, lists, [*warnings, *loop_warnings(loops, notation)], notation, weighted)
    if len(given) > len(ends) + len(loops):
        return replace(made, constraints=[Edges(ends, given, weighted)])
    return made


def simple_edges(ends: Int32s) -> tuple[Int32s, Int32s]:
    """Each edge of `ends` once, lower vertex first and in order, and apart from them the looped vertices.

    The work is done in place, since the edges are most of the memory that reading a graph takes.
    """
    ends = np.ascontiguousarray(ends, np.int32)
    keys = ends.reshape(-1).view(np.int64)
    pieces = [slice(at, at + EDGES_AT_ONCE) for at in range(0, len(keys), EDGES_AT_ONCE)]
    for piece in pieces:
        checkpoint()
        a, b = ends[piece].T
        keys[piece] = np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
    keys.sort()
    filled, previous, loops = 0, -1, [np.empty(0, np.int32)]
    for piece in pieces:
        checkpoint()
        fresh = keys[piece][np.diff(keys[piece], prepend=previous) != 0]
        previous = keys[piece][-1]
        low, high = (fresh >> 32).astype(np.int32), fresh.astype(np.int32)  # The cast keeps the low half.
        if (looped := low == high).any():
            loops.append(low[looped])
            low, high = low[~looped], high[~looped]
        ends[filled : filled + len(low), 0] = low
        ends[filled : filled + len(low), 1] = high
        filled += len(low)
    return ends[:filled] if filled > 0.75 * len(ends) else ends[:filled].copy(), np.concatenate(loops)


def fills_blocks(vertices: int, entries: Int32s, mirrored: bool = False) -> bool:
    """Whether a matrix's entries [entry, 2] are spread over its rows and columns as whole square blocks are.

    With `mirrored`, each one off the diagonal stands for its mirror image too.
    """
    rows, columns = (np.bincount(side, minlength=vertices) for side in entries.T)
    if mirrored:
        diagonal = entries[entries[:, 0] == entries[:, 1], 0]
        rows = columns = rows + columns - np.bincount(diagonal, minlength=vertices)
    counts = np.concatenate([rows, columns])
    steps = np.flatnonzero(np.diff(counts)) + 1  # Each must lie between two blocks.
    return bool(np.gcd.reduce(np.concatenate([[vertices], steps, counts])) > 1)


def loop_warnings(loops: Int32s, notation: Notation = DIMACS_GRAPH) -> list[str]:
    more = f" and {len(loops) - 1} more" if len(loops) > 1 else ""
    return [
        f"dropped the self-loop on vertex {notation.variable(vertex)}{more}" for vertex in loops[:1].tolist()
    ]
