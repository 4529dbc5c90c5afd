# The interface of every build of stream.pyx.

import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.kernels.passing.annealer import Annealer

class ClauseStream(Annealer):
    sample: NDArray[np.uint16]
    warnings: NDArray[np.uint16]
    sums: Int32s
    fields: NDArray[np.float32]
    def __init__(
        self,
        starts: Int64s,
        literals: Int32s,
        occurs: Bools,
        spans: Int64s,
        stages: Int64s,
        threads: int,
        warnings: NDArray[np.uint16],
    ) -> None: ...
    def settle(self) -> None: ...
    def adopt(self, gamma: float) -> None: ...
    def reset(self, seed: int) -> None: ...
