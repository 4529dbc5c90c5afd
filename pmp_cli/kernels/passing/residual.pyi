from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.kernels.passing.sweeper import Blocks

class Residual:
    constraints: int
    place: Int32s
    def __init__(
        self,
        layout: Blocks,
        values: NDArray[np.int8],
        messages: NDArray[Any] | None = None,
        products: NDArray[Any] | None = None,
    ) -> None: ...
    def compact(self, table: NDArray[np.uint32]) -> None: ...

class Window:
    origins: Int32s
    heights: Int64s
    closed: NDArray[np.uint32]
    def __init__(self, residual: Residual, first: int, last: int, unrelated: bool) -> None: ...
    def write(self, index: Int32s, row: int, first: int) -> tuple[Int32s, NDArray[np.uint8]]: ...

def residual_stream(
    starts: Int64s,
    literals: Int32s,
    warnings: NDArray[np.uint16],
    names: Int32s,
    new_starts: Int64s,
    new_literals: Int32s,
) -> tuple[int, int]: ...
