"""Graphs from pairs of vertices, and from the objects of other libraries."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.formats.memory.arguments import (
    WrongType,
    count_of,
    index_of,
    integers_of,
    is_frame,
    list_of,
    look_up,
    rows_of,
)
from pmp_cli.formats.memory.libraries import is_graph_object, unpacked
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation


def from_edges(
    edges: Any,
    vertices: int | Iterable[Hashable] | None = None,
    lists: Mapping[Any, Iterable[int]] | None = None,
    problem: str | None = None,
) -> FactorGraph:
    """A graph to color, from pairs of vertices, a NetworkX, igraph or rustworkx graph, or a matrix.

    Vertices are the integers from 0 to the highest that occurs, unless `vertices` gives their number or their
    labels; those of a NetworkX graph are its nodes. A solution lists their colors in that order. `lists` maps
    some vertices to the colors, from 1, that they may take. `problem` is as in `Options`; for Max-Cut, a
    third item in a pair is its weight.
    """
    if problem is None:
        weighted = is_graph_object(edges) or is_frame(edges) or getattr(edges, "shape", (0, 2))[1:] != (2,)
        return _graph(*unpacked(edges), vertices, lists, weighted)
    from pmp_cli.formats import graph_problems
    from pmp_cli.formats.memory.cuts import weighted_edges

    if problem != "max-cut" or lists:
        return graph_problems.restated(from_edges(edges, vertices, lists), problem)
    edges, own_vertices, repeats, weights = weighted_edges(edges)
    count, ends, notation, _ = _numbering(edges, own_vertices if vertices is None else vertices, [])
    return graph_problems.cut(count, ends, weights, notation, repeats=repeats)


def _graph(
    edges: Any,
    own_vertices: Any,
    repeats: bool,
    vertices: Any = None,
    lists: Mapping[Any, Any] | None = None,
    weighted: bool = False,
) -> FactorGraph:
    if not isinstance(lists, Mapping | None):
        raise WrongType("lists must map vertices to their colors")
    vertices = own_vertices if vertices is None else vertices
    count, ends, notation, listed = _numbering(edges, vertices, list(lists or ()))
    allowed = {
        int(vertex): _colors(colors, f"lists[{label!r}]")
        for vertex, (label, colors) in zip(listed, (lists or {}).items(), strict=True)
    }
    return assembly.listed_graph(count, ends, notation, (), allowed, repeats, weighted)


def _numbering(edges: Any, vertices: Any, listed: Any) -> tuple[int, Int32s, ListNotation, Any]:
    """The number of vertices, the edges by number, their notation, and the numbers of the `listed` ones."""
    labels = None
    if isinstance(vertices, Iterable):
        labels = list_of(vertices, "vertices")
        index = index_of(labels, "vertices")
        edges = _numbered(list_of(edges, "edges"), index)
        listed, vertices = look_up(listed, index, "lists"), len(labels)
    starts, ends = rows_of(edges, "edges")
    if (odd := np.flatnonzero(np.diff(starts) != 2)).size:
        raise InputError(f"edges[{odd[0]}] is not a pair of vertices")
    named = np.concatenate([ends, integers_of(listed, "lists")])
    count = int(named.max(initial=-1)) + 1 if vertices is None else count_of(vertices, "vertices")
    dimacs.check_variables(count)
    if (outside := np.flatnonzero((named < 0) | (named >= count))).size:
        where = f"edges[{outside[0] // 2}]" if outside[0] < len(ends) else "lists"
        raise InputError(f"{where} names vertex {named[outside[0]]}, outside 0 to {count - 1}")
    notation = ListNotation("col", range(count) if labels is None else labels)
    return count, ends.astype(np.int32).reshape(-1, 2), notation, listed


def from_labeled_edges(edges: Any) -> FactorGraph:
    """As `from_edges`, but pairs make a graph on just the labels that occur, as they would in NetworkX."""
    edges, own_vertices, repeats = unpacked(edges, may_be_matrix=True)
    if own_vertices is not None:
        return _graph(edges, own_vertices, repeats)
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.dtype.kind in "iu":
        labels, numbers = np.unique(edges, return_inverse=True)
        graph = from_edges(numbers.reshape(edges.shape), len(labels))
        return replace(graph, notation=ListNotation("col", labels.tolist()))
    listed = edges.tolist() if isinstance(edges, np.ndarray) else edges
    pairs = [list_of(edge, f"edges[{place}]") for place, edge in enumerate(list_of(listed, "edges"))]
    if odd := [place for place, pair in enumerate(pairs) if len(pair) != 2]:
        raise InputError(f"edges[{odd[0]}] is not a pair of vertices; pass a matrix as a NumPy array")
    try:
        vertices = dict.fromkeys(chain.from_iterable(pairs))
    except TypeError as error:
        raise WrongType(f"vertices must be hashable: {error}") from None
    if any(isinstance(label, float | np.floating) and np.isnan(label) for label in vertices):
        raise InputError("an edge has NaN for an end; drop the edges with missing values")
    return from_edges(pairs, vertices)


def _numbered(edges: list[Any], index: Mapping[Any, int]) -> Any:
    """The edges with their labels looked up: all at once, or else one by one to name the fault."""
    if set(map(type, edges)) <= {tuple, list} and set(map(len, edges)) <= {2}:
        with suppress(KeyError, TypeError):
            return np.fromiter(map(index.__getitem__, chain.from_iterable(edges)), np.int64).reshape(-1, 2)
    return [look_up(edge, index, f"edges[{place}]") for place, edge in enumerate(edges)]


def _colors(colors: Any, where: str) -> tuple[int, ...]:
    if isinstance(colors, range):
        limits.DOMAIN_SIZE.check((colors.stop - colors.start) // colors.step)
    numbers = np.unique(integers_of(list_of(colors, where), where))
    if not len(numbers) or numbers[0] < 1:
        raise InputError(f"{where} must hold at least one color, and colors count from 1")
    limits.DOMAIN_SIZE.check(int(numbers[-1]))
    return tuple(numbers.tolist())
