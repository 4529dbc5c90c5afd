"""Coloring with the conventions of NetworkX."""

import os
import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import cycle
from typing import Any

from pmp_cli import api
from pmp_cli.catalog import OF_MATRIX
from pmp_cli.driver.inputs import graph_of
from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.formats import read
from pmp_cli.formats.colorings import EdgeNotation, EitherWay
from pmp_cli.formats.memory.arguments import WrongType
from pmp_cli.formats.memory.graphs import from_labeled_edges
from pmp_cli.formats.memory.libraries import is_graph_object, is_multigraph
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Options
from pmp_cli.result import Status


def color(
    graph: Any, colors: int | None = None, *, coloring: str | None = None, **options: Any
) -> dict[Hashable, int] | None:
    """A color for each node, counted from 0, or None if no coloring was found.

    `graph` is a NetworkX, igraph or rustworkx graph, pairs of nodes, an adjacency matrix of NumPy or SciPy, a
    pandas data frame of either kind, a path or a `FactorGraph`. Directions, weights and self-loops are
    ignored. Without `colors`, it uses as few as it can find. `options` are those of `solve`.

    `coloring` may also be "distance-2", "edges", for which the keys are pairs of nodes, or "columns" or
    "rows", for which `graph` is a matrix of any shape and the keys are those. If any edges are parallel, each
    key has a third item that tells them apart. The reader's warnings go to `warnings.warn`.
    """
    problem = _problem(graph, Options(coloring=coloring).coloring)
    if not problem.is_graph:
        raise InputError("only a graph can be colored", problem.file)
    result = api.solve(problem, colors=colors, **options)
    for warning in result.warnings:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    if result.error is not None:
        raise (UnsupportedError if result.status is Status.UNSUPPORTED else PmpError)(result.error)
    if result.values is None:
        return None
    found = problem.notation.by_name(result.values - 1)
    parallel = isinstance(problem.notation, EdgeNotation) and problem.notation.has_parallels
    return _by_own_keys(graph, found) if parallel and is_multigraph(graph) else found


def _by_own_keys(graph: Any, found: dict[Any, int]) -> dict[Hashable, int]:
    """The colors of a multigraph's edges under its own keys. A directed one may hold each edge both ways."""
    colors: defaultdict[frozenset[Hashable], list[int]] = defaultdict(list)
    for (u, v, _), color in found.items():
        colors[frozenset((u, v))].append(color)
    turns = {pair: cycle(own) for pair, own in colors.items()}
    edges = ((u, v, key) for u, v, key in graph.edges(keys=True) if u != v)
    return EitherWay({edge: next(turns[frozenset(edge[:2])]) for edge in edges})


def _problem(graph: Any, coloring: str | None) -> FactorGraph:
    if isinstance(graph, FactorGraph) or coloring in OF_MATRIX:
        return graph_of(graph, None, coloring)
    if isinstance(graph, str | os.PathLike):
        return read(graph, prefer_graph=True, coloring=coloring)
    if is_graph_object(graph) or (isinstance(graph, Iterable) and not _maps_nodes(graph)):
        return graph_of(from_labeled_edges(graph), None, coloring)
    raise WrongType(
        "expected a NetworkX, igraph or rustworkx graph, pairs of nodes, a matrix or a data frame, "
        f"not {type(graph).__name__}"
    )


def _maps_nodes(graph: Any) -> bool:
    """Its keys could pass for pairs. NetworkX's view of edges is a mapping too, but also a set."""
    return isinstance(graph, Mapping) and not isinstance(graph, Set)
