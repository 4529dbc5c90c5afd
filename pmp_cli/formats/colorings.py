"""Restating a graph or a matrix so that its edges, vertices at distance 2, rows or columns get colors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.catalog import OF_MATRIX
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.groups import CLASHES, Groups
from pmp_cli.model.notation import ListNotation, Notation

COLORINGS = ("vertices", *CLASHES)
NO_MATRIX = "only a Matrix Market file or a matrix has rows and columns to color"


class EitherWay(dict[Any, Any]):
    """A dict by edge, which finds each under its ends in either order."""

    def __missing__(self, edge: Any) -> Any:
        if isinstance(edge, tuple):
            for other in (*edge[1::-1], *edge[2:]), edge[:2], edge[1::-1]:  # A lone edge needs no key.
                if other in self:
                    return self[other]
        raise KeyError(edge)


@dataclass(frozen=True)
class EdgeNotation(Notation):
    """The variables are edges, with parallel ones side by side. Each is listed as its ends and color."""

    vertices: Notation = field(kw_only=True)
    ends: Int32s = field(kw_only=True, compare=False)

    spelling = "edges"

    @property
    def has_parallels(self) -> bool:
        return bool((self.ends[1:] == self.ends[:-1]).all(axis=1).any())

    def pairs(self) -> list[tuple[Any, Any]]:
        if not (names := list(self.vertices.names)):
            return list(map(tuple, (self.ends + 1).tolist()))
        return [(names[a], names[b]) for a, b in self.ends.tolist()]

    def variable(self, index: int) -> str:
        return "-".join(map(self.vertices.variable, self.ends[index].tolist()))

    def assignment(self, values: Int64s) -> Any:
        return [[*pair, color] for pair, color in zip(self.pairs(), values.tolist(), strict=True)]

    def by_name(self, values: Int64s) -> dict[Any, Any]:
        """If any edges are parallel, a third item of each key numbers those from 0, as in NetworkX."""
        keys: list[Any] = self.pairs()
        if self.has_parallels:
            keys = [(*pair, key) for _, run in groupby(keys) for key, pair in enumerate(run)]
        return EitherWay(zip(keys, values.tolist(), strict=True))

    def values_of(self, given: Any) -> Int64s:
        if isinstance(given, Mapping):
            given = [(*edge[:2], color) for edge, color in given.items()]
        rows = isinstance(given, list) and all(
            isinstance(row, list | tuple) and len(row) == 3 for row in given
        )
        return super().values_of(in_edge_order(given, self.pairs()) if rows else given)


def in_edge_order(rows: Iterable[Sequence[Any]], pairs: list[tuple[Any, Any]]) -> list[Any]:
    """The colors of rows (end, end, color). A row may be repeated, as when it is given in both directions."""
    colors: dict[frozenset[Any], dict[Any, None]] = {}
    for a, b, color in rows:
        colors.setdefault(frozenset((a, b)), {})[color] = None
    listed = list[Any]()
    for (a, b), run in groupby(pairs):
        if len(found := colors.pop(frozenset((a, b)), ())) != (count := len(list(run))):
            if count > 1:
                raise InputError(f"the {count} edges {a}-{b} have {len(found)} colors")
            raise InputError(f"edge {a}-{b} has {'two colors' if found else 'no color'}")
        listed += found
    if colors:
        raise InputError(f"there is no edge {'-'.join(sorted(map(str, next(iter(colors)))))}")
    return listed


def _each_edge(edges: Edges) -> Int32s:
    """Every row is an edge of its own, unless the list gives all of them in both directions."""
    if edges.listed is None:
        return edges.ends
    rows = edges.listed[edges.listed[:, 0] != edges.listed[:, 1]].astype(np.int64)
    keys, rising = rows.min(axis=1) << 32 | rows.max(axis=1), rows[:, 0] < rows[:, 1]
    one_way = np.sort(keys[rising])
    keys = one_way if np.array_equal(one_way, np.sort(keys[~rising])) else np.sort(keys)
    return np.stack([keys >> 32, keys & 0xFFFFFFFF], axis=1).astype(np.int32)


def restated(graph: FactorGraph, coloring: str) -> FactorGraph:
    """The problem of this `coloring`, which the graph may be already."""
    if coloring not in COLORINGS:
        raise InputError(f"coloring must be one of {', '.join(COLORINGS)}, not {coloring!r}")
    edges = graph.constraints[0] if graph.is_graph else None
    if coloring == (stated := edges.coloring if isinstance(edges, Groups) else "vertices"):
        return graph
    if stated != "vertices":
        raise InputError(f"it was read for the coloring {stated!r}, not {coloring!r}", graph.file)
    if coloring in OF_MATRIX:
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
    ends = _each_edge(edges)
    groups = Groups(coloring, ends.reshape(-1), np.arange(ends.size, dtype=np.int32) // 2, graph.notation)
    notation = EdgeNotation(graph.format, vertices=graph.notation, ends=ends)
    problem = replace(_colored(len(ends), groups, notation), file=graph.file, warnings=graph.warnings)
    return problem if graph.colors is None else problem.with_colors(graph.colors)


def of_matrix(coloring: str, shape: tuple[int, int], entries: Int32s, first: int = 1) -> FactorGraph:
    """`entries` is [entry, (row, column)], from 0. Answers and messages count those from `first`."""
    colored = int(
        coloring == "columns"
    )  # The axis whose lines get the colors. Each of the other's is a group.
    names = [() if first else range(count) for count in shape]
    limits.VARIABLES.check(shape[1 - colored])
    groups = Groups(
        coloring, entries[:, 1 - colored], entries[:, colored], Notation("mtx", names[1 - colored])
    )
    return _colored(shape[colored], groups, ListNotation("mtx", names[colored]))


def _colored(count: int, groups: Groups, notation: Notation) -> FactorGraph:
    limits.VARIABLES.check(count)
    return replace(assembly.graph(count, np.empty((0, 2), np.int32), notation=notation), constraints=[groups])
