import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Bools, Int32s, Int64s

def residual(
    starts: Int64s, literals: Int32s, allowed: NDArray[np.uint8]
) -> tuple[Int64s, Int32s, Bools]: ...
def propagate_units(starts: Int64s, literals: Int32s, allowed: NDArray[np.uint8]) -> bool: ...
def fix_pure_literals(starts: Int64s, literals: Int32s, allowed: NDArray[np.uint8]) -> None: ...
