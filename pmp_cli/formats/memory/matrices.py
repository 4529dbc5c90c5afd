"""The rows or columns of a SciPy or NumPy matrix, to be colored."""

from typing import Any

import numpy as np

from pmp_cli.formats.colorings import NO_MATRIX, of_matrix
from pmp_cli.formats.memory.arguments import WrongType
from pmp_cli.model.graph import FactorGraph


def from_matrix(matrix: Any, coloring: str) -> FactorGraph:
    """A stored zero is an entry, as in the sparsity pattern of a Jacobian. Rows and columns count from 0."""
    if hasattr(matrix, "tocoo") and len(matrix.shape) == 2:
        stored = _pattern(matrix).tocoo()
        entries = np.stack([stored.row, stored.col], axis=1)
    else:
        try:
            matrix = np.asarray(matrix)
        except ValueError:
            raise WrongType(f"{NO_MATRIX}; these rows differ in length") from None
        if matrix.ndim != 2 or matrix.dtype.kind not in "biufc":
            raise WrongType(f"{NO_MATRIX}; pass a SciPy matrix, or numbers in two dimensions")
        entries = np.argwhere(matrix)
    return of_matrix(coloring, matrix.shape, entries.astype(np.int32, copy=False), first=0)


def _pattern(matrix: Any) -> Any:
    """A diagonal is stored whole, but SciPy would drop its zeros. Those in a block only pad it."""
    if matrix.format not in ("dia", "bsr"):
        return matrix
    pattern = matrix.astype(bool, copy=True)
    pattern.data |= True if matrix.format == "dia" else ~pattern.data.any(axis=(1, 2), keepdims=True)
    return pattern.tocsr() != 0
