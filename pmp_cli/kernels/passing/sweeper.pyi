# The interface of every build of sweeper.pyx. `builds.sweeps` imports one.

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.kernels.passing.annealer import Annealer

class Blocks(Protocol):
    constraints: int
    members: Int32s
    index: Int32s
    bounds: Int64s
    solo: NDArray[np.uint8]
    place: Int32s
    tasks: Int64s
    stages: Int64s

class Sweeper(Annealer):
    sample: NDArray[Any]
    placed: int
    squared: bool
    reinforced: bool
    def reseed(self, seed: int) -> None: ...
    def randomize(self) -> None: ...
    def converge(self, limit: int, epsilon: float) -> tuple[int, bool]: ...

class ClauseSweeper(Sweeper):
    table: NDArray[Any]
    messages: NDArray[Any]
    weights: NDArray[Any]
    def __init__(self, layout: Blocks, starts: Int64s, literals: Int32s, survey: bool) -> None: ...
    def move_to(self, layout: Blocks) -> None: ...
    def pins(self) -> NDArray[Any]: ...
    def adopt(self) -> None: ...
    def soften(self, strengths: Floats) -> None: ...

class ColorSweeper(Sweeper):
    slots: NDArray[Any]
    beliefs: NDArray[Any]
    totals: NDArray[Any]
    def __init__(
        self, layout: Blocks, ends: Int32s, colors: int, survey: bool, allowed: Bools | None = None
    ) -> None: ...
    def move_to(self, layout: Blocks, allowed: Bools | None = None) -> None: ...
    def record(self) -> tuple[NDArray[Any], NDArray[Any]]: ...
