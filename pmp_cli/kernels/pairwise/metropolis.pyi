import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Bytes, Int32s, Int64s

class Couplings:
    biases: Int32s
    offsets: Int64s
    edges: Int32s
    def __init__(self, biases: Int32s, ends: Int32s, couplings: Int32s) -> None: ...
    def fields(self, values: Bytes) -> Int32s: ...
    def cross(self, values: Bytes, other: Bytes) -> None: ...

class Single:
    values: Bytes
    fields: Int32s
    flips: int
    updates: int
    def __init__(self, model: Couplings, seed: int, dense: bool) -> None: ...
    def sweep(self, sweeps: int, temperature: float, step: float) -> None: ...

class Replicas:
    values: NDArray[np.int16]
    def __init__(
        self, model: Couplings, biases: NDArray[np.int16], couplings: NDArray[np.int16], seed: int
    ) -> None: ...
    def sweep(self, sweeps: int, temperature: float, step: float) -> None: ...
    def costs(self) -> Int64s: ...
