"""Names for the array types that pass between modules, and runs that are laid end to end in an array."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Bools: TypeAlias = "NDArray[np.bool_]"
Bytes: TypeAlias = "NDArray[np.uint8]"
Int32s: TypeAlias = "NDArray[np.int32]"
Int64s: TypeAlias = "NDArray[np.int64]"
Floats: TypeAlias = "NDArray[np.float64]"


def offsets_of(lengths: Int32s | Int64s) -> Int64s:
    """Where each run begins when runs of these lengths are laid end to end, followed by the total."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, out=offsets[1:], dtype=np.int64)
    return offsets


def run_sums(values: NDArray[Any], offsets: Int64s) -> NDArray[Any]:
    """The sum of each run `values[offsets[i]:offsets[i + 1]]`, which may be empty."""
    return np.diff(np.append(0, np.cumsum(values))[offsets])
