"""Coloring with the conventions of NetworkX."""

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

from pmp_cli import api
from pmp_cli.driver.inputs import graph_of
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import read
from pmp_cli.formats.memory.arguments import WrongType
from pmp_cli.formats.memory.graphs import from_labeled_edges
from pmp_cli.formats.memory.libraries import is_graph_object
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

    `coloring` may also be "distance-2", "edges", for which the keys are pairs of nodes, or "columns", for
    which `graph` is a matrix of any shape and the keys are its columns.
    """
    problem = _problem(graph, Options(coloring=coloring).coloring)
    if not problem.is_graph:
        raise InputError("only a graph can be colored", problem.file)
    result = api.solve(problem, colors=colors, **options)
    if result.status is Status.UNSUPPORTED:
        raise UnsupportedError(str(result.error))
    return None if result.values is None else problem.notation.by_name(result.values - 1)


def _problem(graph: Any, coloring: str | None) -> FactorGraph:
    if isinstance(graph, FactorGraph) or coloring == "columns":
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
