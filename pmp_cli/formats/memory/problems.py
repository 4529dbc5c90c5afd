"""Telling which kind of problem a Python object stands for."""

from collections.abc import Iterable, Mapping
from typing import Any

from pmp_cli.catalog import OF_MATRIX
from pmp_cli.formats.memory.arguments import WrongType, is_frame
from pmp_cli.formats.memory.formulas import from_clauses, is_weighted
from pmp_cli.formats.memory.graphs import from_edges
from pmp_cli.formats.memory.libraries import is_graph_object
from pmp_cli.formats.reader import read
from pmp_cli.model.graph import FactorGraph


def as_factor_graph(problem: Any, coloring: str | None = None, posed: str | None = None) -> FactorGraph:
    """The problem that an object stands for. Rows of integers are clauses, unless a graph's is `posed`."""
    if isinstance(problem, bytes | bytearray | memoryview) or hasattr(problem, "read"):
        return read(problem, coloring=coloring, problem=posed)
    if coloring in OF_MATRIX:
        from pmp_cli.formats.memory.matrices import from_matrix

        return from_matrix(problem, coloring)
    if hasattr(problem, "to_numpy_vectors"):
        from pmp_cli.formats.memory.quadratic import from_qubo

        return from_qubo(problem)
    if is_graph_object(problem) or posed:
        return from_edges(problem, problem=posed)
    if is_frame(problem):
        raise WrongType("a data frame may hold edges or clauses; pass from_edges(it) or its to_numpy()")
    if is_weighted(problem) or (isinstance(problem, Iterable) and not isinstance(problem, Mapping)):
        return from_clauses(problem)
    raise WrongType(
        "expected a path, a FactorGraph, a list or array of clauses, a PySAT formula or a graph, "
        f"not {type(problem).__name__}"
    )
