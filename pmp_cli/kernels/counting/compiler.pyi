from typing import Any

from numpy.typing import NDArray

from pmp_cli.arrays import Bytes, Int32s, Int64s

class Tree:
    def __init__(
        self,
        members: tuple[Int64s, Int32s],
        children: tuple[Int64s, Int32s],
        separators: tuple[Int64s, Int32s],
    ) -> None: ...

class Compiler:
    work: int
    memory: int
    def __init__(
        self,
        starts: Int64s,
        literals: Int32s,
        shown: Bytes,
        priorities: NDArray[Any],
        tree: Tree | None,
        keeps_literals: bool,
    ) -> None: ...
    def advance(self, work: int) -> bool: ...
    def circuit(self) -> tuple[Int64s, Int32s, Bytes] | None: ...
