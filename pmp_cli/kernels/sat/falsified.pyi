import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Int32s, Int64s

def mark_false(
    starts: Int64s, literals: Int32s, truth: NDArray[np.uint8], marks: NDArray[np.uint8]
) -> None: ...
