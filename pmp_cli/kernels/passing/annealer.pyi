# What annealer.pxi and team.pxi give the kernels that include them. There is no such module.

from pmp_cli.arrays import Floats, Int64s

class Annealer:
    solved: bool
    def violated(self) -> int: ...
    def anneal(
        self,
        gammas: Floats,
        polarization: Floats,
        violated: Int64s | None = None,
        state: Floats | None = None,
    ) -> int: ...
    def enlist(self, members: int) -> None: ...
    def assist(self, member: int) -> None: ...
