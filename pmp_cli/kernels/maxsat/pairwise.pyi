from pmp_cli.arrays import Floats, Int32s, Int64s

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

def literal_weights(starts: Int64s, literals: Int32s, weights: Floats, variables: int) -> Floats: ...
