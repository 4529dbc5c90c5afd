from pmp_cli.arrays import Int32s, Int64s

class PairwiseModel:
    values: memoryview
    fields: memoryview
    flips: int
    updates: int
    squares: float
    def __init__(
        self, starts: Int64s, literals: Int32s, weights: Int32s, variables: int, seed: int
    ) -> None: ...
    def sweep(self, sweeps: int, temperature: float, step: float) -> None: ...
