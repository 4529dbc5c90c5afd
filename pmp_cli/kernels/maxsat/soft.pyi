from pmp_cli.arrays import Int32s, Int64s

class SoftWalk:
    least: int
    def __init__(
        self,
        starts: Int64s,
        literals: Int32s,
        offsets: Int64s,
        lists: Int32s,
        hard: int,
        costs: Int64s,
        worth: Int64s,
    ) -> None: ...
    def start(self, sample: Int32s, seed: int) -> None: ...
    def run(self, work: int) -> int: ...
    def best(self) -> Int32s: ...

class Metropolis(SoftWalk):
    temperature: float
    focused: bool

class Weighting(SoftWalk):
    samples: int
    hard_step: int
    soft_step: int
    pressure_step: float
    pressure_growth: float
    memory: float
    noise: float
