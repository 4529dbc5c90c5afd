"""What the subsolvers that work through the CDCL library share."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence
from functools import cached_property

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s
from pmp_cli.cdcl.solver import NO_WALK, Cdcl, loading_work
from pmp_cli.decision.library import consult, open_cdcl
from pmp_cli.maxsat.problem import MaxSat, MaxSatSubsolver
from pmp_cli.portfolio.report import Report
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """The library does not say how many conflicts an answer took, so a question begins with a small limit."""

    first_conflicts: int = 16
    conflict_growth: float = 4
    ample_conflicts: int = 2000  # The limit stops growing at this many,
    call_share: float = 0.25  # or at this part of all its work.
    assumption_work: float = 200


TUNING = Tuning()


class Consulting(MaxSatSubsolver):
    """It has a library of its own, which starts when it is first used. `prior` is scaled by `cdcl_weight`."""

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.setup = loading_work(literals := len(self.formula.literals))
        self.prior *= problem.cdcl_weight * (literals <= limits.ENCODING_SIZE.value)

    @cached_property
    def cdcl(self) -> Cdcl:
        return open_cdcl(self.run, len(self.formula.literals), settings=NO_WALK)

    @property
    def sample(self) -> Int32s:
        """Of the last model."""
        return self.cdcl.model[1 : len(self.formula.choices) + 1].astype(np.int32)

    def bound(self, least: int, proof: str) -> Report:
        """Report that every solution better than the incumbent costs at least so much."""
        least = least if self.best.cost is None else min(least, self.best.cost)
        return Report(self.name, bound=least, proof=proof)

    def ask(
        self, assumptions: Sequence[int], conflicts: float = math.inf
    ) -> Generator[Report | None, None, bool | None]:
        """Whether the assumptions can hold; None if that takes too many conflicts. A model is offered."""
        run, limit = self.run, float(TUNING.first_conflicts)
        while conflicts > 0:
            answer = consult(run, self.cdcl, min(limit, conflicts), assumptions)
            run.spend(TUNING.assumption_work * len(assumptions), self.name)
            conflicts -= limit
            longest = max(TUNING.ample_conflicts, TUNING.call_share * run.work / self.cdcl.conflict_work)
            limit = min(TUNING.conflict_growth * limit, longest)
            self.least_turn = min(limit, conflicts) * self.cdcl.conflict_work if answer is None else 0
            yield self.offer(self.name, self.sample) if answer else None
            if answer is not None:
                return answer
        return None
