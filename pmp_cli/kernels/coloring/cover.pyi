from pmp_cli.arrays import Int32s, Int64s

class CoverWalk:
    owners: memoryview
    def __init__(
        self, starts: Int64s, options: Int32s, firsts: Int64s, items: Int32s, primary: int, seed: int
    ) -> None: ...
    def run(self, steps: int, noise: float) -> int: ...
