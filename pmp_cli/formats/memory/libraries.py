"""The edges in objects of NetworkX, igraph, rustworkx, SciPy, NumPy and pandas. Only NumPy is imported."""

from typing import Any

import numpy as np

from pmp_cli.errors import InputError
from pmp_cli.formats import assembly
from pmp_cli.formats.memory.arguments import is_frame, require_square

PADDED_FORMATS = ("bsr", "dia")  # These store whole blocks and whole diagonals.
AS_MATRIX = "scipy.sparse.coo_array(it) if it is an adjacency matrix"


def is_graph_object(thing: Any) -> bool:
    graph = (hasattr(thing, "nodes") and hasattr(thing, "edges")) or hasattr(thing, "get_edgelist")
    return (graph or hasattr(thing, "tocoo")) and not is_frame(thing)


def unpacked(graph: Any, may_be_matrix: bool = False) -> tuple[Any, Any, bool]:
    """The edges; the vertices or their number, unless it holds only pairs; and whether edges may be parallel.

    A table of two rows and two columns holds pairs, unless it `may_be_matrix`.
    """
    if is_frame(graph) or isinstance(graph, np.ndarray):
        edges, vertices = (_from_frame if is_frame(graph) else _from_array)(graph, may_be_matrix)
        return edges, vertices, vertices is None
    if not is_graph_object(graph):
        return graph, None, True
    if hasattr(graph, "get_edgelist"):
        return graph.get_edgelist(), graph.vcount(), graph.has_multiple()
    if hasattr(graph, "node_indices"):  # Removing a node in rustworkx leaves a gap among these.
        edges = graph.edge_list() if hasattr(graph, "in_degree") else map(sorted, graph.edge_list())
        return list(edges), list(graph.node_indices()), graph.has_parallel_edges()
    if hasattr(graph, "tocoo"):
        return _sparse_entries(graph), graph.shape[0], False
    return graph.edges(), list(graph.nodes), is_multigraph(graph)


def is_multigraph(graph: Any) -> bool:
    return hasattr(graph, "is_multigraph") and bool(graph.is_multigraph())


def _sparse_entries(matrix: Any) -> Any:
    """A stored zero is an edge of weight 0 to NetworkX and csgraph, and no edge in arithmetic."""
    require_square(matrix)
    entries = matrix.tocsr().tocoo()  # Repeated entries are summed on the way.
    ends, zero = np.stack([entries.row, entries.col], axis=1), entries.data == 0
    if not zero.any():
        return ends
    if matrix.format not in PADDED_FORMATS and not assembly.fills_blocks(matrix.shape[0], ends):
        keys = np.sort(ends, axis=1).astype(np.int64) @ [matrix.shape[0], 1]
        doubtful = ends[zero & (entries.row != entries.col) & ~np.isin(keys, keys[~zero])]
        if len(doubtful):
            raise InputError(
                f"the matrix stores a 0 at {tuple(doubtful[0].tolist())}, which may or may not be an edge; "
                "pass `matrix != 0` if it is none, or else set the matrix's data to 1"
            )
    return ends[~zero]


def _from_array(array: Any, may_be_matrix: bool) -> tuple[Any, int | None]:
    if np.any(getattr(array, "mask", False)):
        raise InputError("the array has masked entries; pass its filled(0) if those are no edges")
    array = np.asarray(array)
    if array.ndim != 2:
        return array, None
    rows, columns = array.shape
    if rows == columns and array.dtype.kind in "biufc" and _is_matrix(array, may_be_matrix):
        return _dense_entries(array), rows
    if rows and columns != 2:
        advice = "its transpose if each column is an edge" if rows == 2 else "the two columns of the ends"
        raise InputError(
            f"a row of this array of shape {array.shape} is not a pair of vertices; "
            f"pass {advice}, or a square matrix of numbers"
        )
    return array, None


def _is_matrix(square: Any, may_be_matrix: bool) -> bool:
    """Two rows could also be two edges, and three could be edges with weights."""
    if square.dtype.kind == "b" or len(square) not in (2, 3):
        return True
    hollow, symmetric = not square.diagonal().any(), (square == square.T).all()
    if len(square) == 3:
        if hollow or symmetric or np.isin(square, (0, 1)).all():
            return True
        raise InputError(
            f"this array could be three edges with weights; pass its first two columns, or {AS_MATRIX}"
        )
    edges = {frozenset(pair) for pair in square.tolist()}
    if not may_be_matrix or [len(edge) for edge in edges] == [2, 2]:
        return False
    if hollow and frozenset((0, 1)) in edges:  # Both readings agree.
        return True
    raise InputError(
        f"this array could be two edges or a matrix; pass its tolist() for edges, or {AS_MATRIX}"
    )


def _dense_entries(matrix: Any) -> Any:
    entries = np.argwhere(matrix)
    entries = entries[entries[:, 0] != entries[:, 1]]
    if len(odd := entries[~np.isfinite(matrix[tuple(entries.T)])]):
        place = tuple(odd[0].tolist())
        raise InputError(f"the matrix holds {matrix[place]} at {place}; put 0 where there is no edge")
    return entries


def _from_frame(frame: Any, may_be_matrix: bool) -> tuple[Any, Any]:
    """An adjacency matrix has the same labels on both axes. Any other frame has an edge in each row."""
    from pmp_cli.formats.edges.headings import named_ends

    headings, names = list(frame.columns), list(getattr(frame, "index", ()))
    if len(names) == len(headings) == len(set(headings)) and set(names) == set(headings):
        values = frame.loc[headings].to_numpy()
        if set(headings) == set(range(len(headings))) and len(headings) in (2, 3):  # As any frame has them.
            edges, vertices = _from_array(values, may_be_matrix)
            if vertices is None:
                return edges, None
        try:
            entries = _dense_entries(values.astype(float))
        except (TypeError, ValueError) as error:
            raise InputError(f"an adjacency matrix must hold numbers: {error}") from None
        return [(headings[a], headings[b]) for a, b in entries.tolist()], headings
    ends = (0, 1) if len(headings) == 2 else named_ends([str(heading).encode() for heading in headings])
    if ends is None:
        raise InputError(
            "pass the two columns of the data frame that hold the ends, or name them 'source' and 'target'; "
            "an adjacency matrix needs the same labels on both axes"
        )
    if not hasattr(frame, "iloc"):
        raise InputError(f"expected a pandas data frame, not {type(frame).__name__}; pass its to_numpy()")
    pairs = frame.iloc[:, list(ends)]
    if len(missing := pairs.index[pairs.isna().any(axis=1)]):
        raise InputError(
            f"row {missing[0]} of the data frame lacks an end; drop the edges with missing values"
        )
    return list(pairs.itertuples(index=False, name=None)), None
