"""The compiled searches as `LocalSearch`."""

from __future__ import annotations

from pmp_cli.arrays import Int32s
from pmp_cli.kernels.network import Diver, Walker
from pmp_cli.presolve.general.consistency import SLICE
from pmp_cli.stopping import checkpoint


class Search:
    def __init__(self, name: str, kernel: Walker | Diver) -> None:
        self.name = name
        self._kernel = kernel

    def start(self, sample: Int32s | None, seed: int) -> None:
        self._kernel.start(sample, seed)

    def run(self, work: int) -> int:
        while (fewest := self._kernel.run(min(work, SLICE))) and work > SLICE:
            work -= SLICE
            checkpoint()
        return fewest

    def best(self) -> Int32s:
        return self._kernel.best()
