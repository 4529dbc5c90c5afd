"""CDCL on the variables in binary.

It refutes arithmetic, such as parity, that bounds cannot see. It has little weight, and runs only while the
general engine does not.
"""

from __future__ import annotations

from pmp_cli import limits
from pmp_cli.cdcl.solver import NO_WALK, START_WORK
from pmp_cli.csp.intervals.binary import BinaryEncoding, literals_of
from pmp_cli.csp.intervals.presolve.decomposition import decomposed, decomposed_views
from pmp_cli.csp.intervals.problem import Flattened, OnIntervals
from pmp_cli.decision.library import CONTRADICTION, STAGE, consult, open_cdcl
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Adders propagate little, but refute arithmetic on which bounds only creep."""

    weight: float = 0.25
    conflicts: int = 2000  # For a call.
    most_views: int = 300_000  # In the decomposed model,
    most_literals: int = 10_000_000  # and in its clauses. With more, it would not get anywhere.
    view_work: int = 10_000  # What Python takes to write one of each.
    literal_work: int = 500


TUNING = Tuning()


class BinaryLearning(OnIntervals):
    name, proves, copies = STAGE, True, 1

    def __init__(self, problem: Flattened) -> None:
        super().__init__(problem)
        self.prior *= TUNING.weight * problem.alone
        self.setup = START_WORK

    def searches(self) -> Steps:
        if (views := decomposed_views(self.problem.model)) > TUNING.most_views:
            return
        self.setup = TUNING.view_work * views
        yield None
        model = decomposed(self.problem.model)
        if (literals := literals_of(model)) > min(TUNING.most_literals, limits.ENCODING_SIZE.value):
            return
        self.setup = TUNING.literal_work * literals
        yield None
        encoding = BinaryEncoding(model, cdcl := open_cdcl(self.run, literals, settings=NO_WALK))
        total = None
        while True:
            if self.best.cost is not None and self.total != total:
                cdcl.add_clause([encoding.under((total := self.total) - 1)])
            if (satisfiable := consult(self.run, cdcl, TUNING.conflicts)) is None:
                yield None
            elif satisfiable:
                yield self.found(encoding.solution(cdcl.model))
            else:
                yield self.bounded(self.total, CONTRADICTION)
