"""Restating a graph as Max-Cut, independent set, vertex cover or clique."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s
from pmp_cli.catalog import PROBLEMS
from pmp_cli.errors import InputError
from pmp_cli.formats.assembly import loop_warnings
from pmp_cli.model.domains import Domains
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation
from pmp_cli.model.quadratic import Cut, SetSize
from pmp_cli.model.vertex_sets import VertexSet, vertex_set_of
from pmp_cli.model.weights import Weights


def cut(
    vertices: int,
    listed: Int32s,
    weights: Floats | Int64s | None,
    notation: Notation,
    warnings: Sequence[str] = (),
    repeats: bool = False,
) -> FactorGraph:
    """With `repeats`, each row is an edge, unless all stand in both directions. Else each pair is one."""
    weights = np.ones(len(listed), np.int64) if weights is None else weights
    looped = listed[:, 0] == listed[:, 1]
    warnings = (*warnings, *loop_warnings(np.unique(listed[looped, 0]), notation))
    listed, weights = listed[~looped], weights[~looped]
    ends = np.sort(listed, axis=1)
    keys = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
    order = np.lexsort((weights, keys))
    ends, keys, weights, rising = ends[order], keys[order], weights[order], (listed == ends)[order, 0]
    if repeats:
        mirrored = all(np.array_equal(column[rising], column[~rising]) for column in (keys, weights))
        kept = rising | (not mirrored)
    else:
        kept = np.diff(keys, prepend=-1) != 0
        if len(clashes := np.flatnonzero(~kept[1:] & (weights[1:] != weights[:-1]))):
            edge = " ".join(map(notation.variable, ends[at := clashes[0]].tolist()))
            raise InputError(f"edge {edge} has two weights, {weights[at]} and {weights[at + 1]}")
    objective = Cut(vertices, Weights.of(weights[kept]), ends[kept])
    return FactorGraph(
        Domains.uniform(vertices, (0, 1)), [], notation, warnings=warnings, objective=objective
    )


def problem_of(graph: FactorGraph) -> str | None:
    """As in `Options`, or None if it was not made from a graph."""
    if vertex_set := vertex_set_of(graph):
        return vertex_set.problem
    return "coloring" if graph.is_graph else "max-cut" if isinstance(graph.objective, Cut) else None


def restated(graph: FactorGraph, problem: str) -> FactorGraph:
    """This `problem`, which the graph may be already."""
    if problem not in PROBLEMS:
        raise InputError(f"problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
    if (stated := problem_of(graph)) == problem or (stated is None and problem == "coloring"):
        return graph
    if stated is None:
        raise InputError(f"only a graph has the problem {problem!r}", graph.file)
    edges, vertices = graph.constraints[0] if graph.is_graph else None, graph.variables
    if type(edges) is not Edges:
        raise InputError(f"it was read for another problem than {problem!r}", graph.file)
    if graph.highest_listed_color:
        raise InputError(f"its lists of colors have no meaning for {problem}", graph.file)
    if problem == "max-cut":
        if edges.weighted:
            cause = (
                "the graph was made without its weights; pass its source, or make it with problem='max-cut'"
            )
            raise InputError(cause, graph.file)
        listed = edges.ends if edges.listed is None else edges.listed
        made = cut(vertices, listed, None, graph.notation, repeats=True)
    else:
        constraint = VertexSet(problem, vertices, edges.ends)
        size = SetSize(vertices, Weights.of(np.ones(vertices, np.int64)), bool(constraint.inside))
        made = FactorGraph(Domains.uniform(vertices, (0, 1)), [constraint], graph.notation, objective=size)
    return replace(made, file=graph.file, warnings=graph.warnings)
