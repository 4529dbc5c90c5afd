"""Max-Cut from Python objects, with the weights that each library keeps on its edges."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pmp_cli.formats.memory.arguments import is_frame, list_of, require_square, weights_of
from pmp_cli.formats.memory.libraries import is_graph_object, unpacked


def weighted_edges(graph: Any) -> tuple[Any, Any, bool, Any]:
    """As `unpacked`, and then the weights, or None."""
    if hasattr(graph, "tocoo") and not is_frame(graph):
        require_square(graph)
        entries = graph.tocsr().tocoo()
        ends, stored = np.stack([entries.row, entries.col], axis=1), entries.data != 0
        return ends[stored], graph.shape[0], False, weights_of(entries.data[stored], "the matrix")
    if is_graph_object(graph):
        return *unpacked(graph), weights_of(_attributes(graph), "the weights")
    if is_frame(graph) or (isinstance(graph, np.ndarray) and graph.shape[:1] == graph.shape[1:]):
        edges, vertices, repeats = unpacked(graph, may_be_matrix=True)
        return edges, vertices, repeats, _in_table(graph, edges, vertices is not None)
    rows = [list_of(row, f"edges[{place}]") for place, row in enumerate(list_of(graph, "edges"))]
    weights = weights_of([_weight(row[2]) if len(row) == 3 else 1 for row in rows], "the weights")
    return [row[:2] if len(row) == 3 else row for row in rows], None, True, weights


def _weight(payload: Any) -> Any:
    return payload.get("weight", 1) if isinstance(payload, dict) else 1 if payload is None else payload


def _attributes(graph: Any) -> list[Any]:
    if hasattr(graph, "get_edgelist"):
        return list(map(_weight, graph.es["weight"])) if graph.is_weighted() else [1] * graph.ecount()
    if hasattr(graph, "node_indices"):
        return [_weight(payload) for *_, payload in graph.weighted_edge_list()]
    return [weight for *_, weight in graph.edges(data="weight", default=1)]


def _in_table(table: Any, edges: Any, is_matrix: bool) -> Any:
    if is_matrix:
        cell: Callable[[Any], Any] = (table.at if is_frame(table) else np.asarray(table)).__getitem__
        cells = [cell(edge) for edge in edges] if is_frame(table) else cell(tuple(edges.T))
        return weights_of(cells, "the matrix")
    headings = [name for name in getattr(table, "columns", ()) if str(name).lower() == "weight"]
    return weights_of(table[headings[0]], "the weights") if headings else None
