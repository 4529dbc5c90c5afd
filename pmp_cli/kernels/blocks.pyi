import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Int32s, Int64s

SERIAL: int

def occurrences(
    starts: Int64s, literals: Int32s, variables: int, entries: bool = False
) -> tuple[Int64s, Int32s]: ...
def stages(offsets: Int64s, lists: Int32s, constraints: int) -> NDArray[np.uint8]: ...
def pack(
    offsets: Int64s, lists: Int32s, constraints: int, order: Int32s
) -> tuple[Int32s, NDArray[np.uint8]]: ...
def spread(
    offsets: Int64s, lists: Int32s, members: Int32s, solo: NDArray[np.uint8], padding: int
) -> tuple[Int64s, Int32s]: ...
def renumber(index: Int32s, constraints: int) -> Int32s: ...
