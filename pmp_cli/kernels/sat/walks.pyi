from pmp_cli.arrays import Floats, Int32s, Int64s

class ClauseWalk:
    steps: int
    def start(self, sample: Int32s, seed: int) -> None: ...
    def run(self, work: int) -> int: ...
    def best(self) -> Int32s: ...

class FocusedWalk(ClauseWalk):
    def __init__(
        self, starts: Int64s, literals: Int32s, offsets: Int64s, lists: Int32s, odds: Floats
    ) -> None: ...

class WeightedWalk(ClauseWalk):
    def __init__(
        self, starts: Int64s, literals: Int32s, offsets: Int64s, lists: Int32s, period: int
    ) -> None: ...
