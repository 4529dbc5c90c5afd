"""Restating a graph or a matrix so that its edges, its vertices at distance 2 or its columns get colors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.groups import CLASHES, Groups
from pmp_cli.model.notation import Notation

COLORINGS = ("vertices", *CLASHES)
NO_MATRIX = "only a Matrix Market file or a matrix has columns to color"


class EitherWay(dict[Any, Any]):
    """A dict by edge, which finds each under its ends in either order."""

    def __missing__(self, edge: Any) -> Any:
        if isinstance(edge, tuple) and edge[::-1] in self:
            return self[edge[::-1]]
        raise KeyError(edge)


@dataclass(frozen=True)
class EdgeNotation(Notation):
    """The variables are edges. An assignment lists each as its two ends and its color."""

    vertices: Notation = field(kw_only=True)
    ends: Int32s = field(kw_only=True, compare=False)

    spelling = "edges"

    def pairs(self) -> list[tuple[Any, Any]]:
        if not (names := list(self.vertices.names)):
            return list(map(tuple, (self.ends + 1).tolist()))
        return [(names[a], names[b]) for a, b in self.ends.tolist()]

    def variable(self, index: int) -> str:
        return "-".join(map(self.vertices.variable, self.ends[index].tolist()))

    def assignment(self, values: Int64s) -> Any:
        return [[*pair, color] for pair, color in self.by_name(values).items()]

    def by_name(self, values: Int64s) -> dict[Any, Any]:
        return EitherWay(zip(self.pairs(), values.tolist(), strict=True))

    def values_of(self, given: Any) -> Int64s:
        if isinstance(given, list) and all(isinstance(row, list | tuple) and len(row) == 3 for row in given):
            given = {(a, b): color for a, b, color in given}
        return super().values_of(in_edge_order(given, self.pairs()) if isinstance(given, Mapping) else given)


def in_edge_order(colors: Mapping[Any, Any], pairs: list[tuple[Any, Any]]) -> list[Any]:
    left, listed = dict(colors), list[Any]()
    for a, b in pairs:
        if len(found := {left.pop(edge) for edge in ((a, b), (b, a)) if edge in left}) != 1:
            raise InputError(f"edge {a}-{b} has {'two colors' if found else 'no color'}")
        listed += found
    if left:
        raise InputError(f"there is no edge {next(iter(left))}")
    return listed


def restated(graph: FactorGraph, coloring: str) -> FactorGraph:
    """The problem of this `coloring`, which the graph may be already."""
    if coloring not in COLORINGS:
        raise InputError(f"coloring must be one of {', '.join(COLORINGS)}, not {coloring!r}")
    edges = graph.constraints[0] if graph.is_graph else None
    if coloring == (stated := edges.coloring if isinstance(edges, Groups) else "vertices"):
        return graph
    if stated != "vertices":
        raise InputError(f"it was read for the coloring {stated!r}, not {coloring!r}", graph.file)
    if coloring == "columns":
        raise InputError(NO_MATRIX, graph.file)
    if not isinstance(edges, Edges):
        raise InputError(f"only a graph has the coloring {coloring!r}", graph.file)
    ends = edges.ends
    if coloring == "distance-2":
        each = np.arange(graph.variables, dtype=np.int32)
        owners, members = np.append(ends, each), np.append(ends[:, ::-1], each)
        return replace(graph, constraints=[Groups(coloring, owners, members, graph.notation)])
    if graph.highest_listed_color:
        raise InputError("its lists of colors are for vertices, so its edges cannot be colored", graph.file)
    groups = Groups(coloring, ends.reshape(-1), np.arange(ends.size, dtype=np.int32) // 2, graph.notation)
    notation = EdgeNotation(graph.format, vertices=graph.notation, ends=ends)
    problem = replace(_colored(len(ends), groups, notation), file=graph.file, warnings=graph.warnings)
    return problem if graph.colors is None else problem.with_colors(graph.colors)


def of_columns(columns: int, entries: Int32s, notation: Notation, row_names: Notation) -> FactorGraph:
    """`entries` is [entry, (row, column)], from 0."""
    return _colored(columns, Groups("columns", entries[:, 0], entries[:, 1], row_names), notation)


def _colored(count: int, groups: Groups, notation: Notation) -> FactorGraph:
    limits.VARIABLES.check(count)
    return replace(assembly.graph(count, np.empty((0, 2), np.int32), notation=notation), constraints=[groups])
