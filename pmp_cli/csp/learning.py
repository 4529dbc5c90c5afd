"""CDCL under a ceiling on the objective."""

from __future__ import annotations

import math
from collections.abc import Generator

from pmp_cli import limits
from pmp_cli.cdcl.solver import loading_work
from pmp_cli.csp.encoding import MOST_LITERALS, GoalEncoding
from pmp_cli.csp.presolve.consistency import enforce
from pmp_cli.csp.presolve.packing import LARGEST_SUM
from pmp_cli.csp.problem import GoalSubsolver
from pmp_cli.decision.library import CONTRADICTION, STAGE, cdcl_for, consult
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the XCSP3 files of docs/results."""

    least_weight: float = 0.5  # However large its clauses are, since it proves most optima.
    least_conflicts: int = 1000  # The library starts its phases anew at each call.
    first_review: float = 40e6  # The work after which it first looks at the size of the clauses.
    shrinkage: float = 0.5  # It loads them anew once a lower ceiling leaves this part of them.


TUNING = Tuning()


class Learning(GoalSubsolver):
    """Starts once there is a solution to beat. Each success doubles the gain that it assumes next."""

    name, proves, waits, copies = STAGE, True, True, 1

    def steps(self) -> Steps:
        most, saved = min(MOST_LITERALS, limits.ENCODING_SIZE.value), 0.0
        wanted = TUNING.first_review
        while saved < wanted:  # It saves up for loading, and looks now and then whether that has got cheaper.
            self.setup, saved = wanted - saved, wanted
            yield None
            encoding = self._encoding()
            wanted = min(2 * saved, math.inf if encoding.literals > most else loading_work(encoding.literals))
        while smaller := (yield from self._descend(encoding)):
            encoding = smaller

    def _encoding(self) -> GoalEncoding:
        return GoalEncoding(enforce(self.goal.under(self.total - 1), keep_last=True), self.floor)

    def _descend(self, encoding: GoalEncoding) -> Generator[Report | None, None, GoalEncoding | None]:
        """Return an encoding that is far smaller, once there is one."""
        run, cdcl, ceiling, stride = self.run, cdcl_for(encoding, self.run), LARGEST_SUM, 1
        loaded = encoding.load(cdcl)
        self.prior = max(encoding.cdcl_weight, TUNING.least_weight)
        reviewed, review = self.total, 2 * (run.work + loading_work(encoding.literals))
        while True:
            if run.work >= review and self.total != reviewed:
                reviewed, review = self.total, 2 * run.work
                if (smaller := self._encoding()).literals <= TUNING.shrinkage * encoding.literals:
                    cdcl.close()
                    return smaller
            if self.total - 1 < ceiling:
                cdcl.add_clause([loaded.at_most(ceiling := self.total - 1)])
            target = max(self.total - stride, (self.floor + self.total) // 2)
            assumptions = [loaded.at_most(target)] if target < ceiling else []
            self.least_turn = max(self.problem.turn, TUNING.least_conflicts * cdcl.conflict_work)
            conflicts = max(self.least_turn, run.turn_end - run.work) / cdcl.conflict_work
            satisfiable = consult(run, cdcl, conflicts, assumptions)
            stride = 2 * stride if satisfiable else 1
            if satisfiable is None:
                yield None
            elif satisfiable:
                yield self.problem.translate(Report(STAGE, loaded.sample(cdcl.model)))
            elif cdcl.core:
                yield self.problem.translate(Report(STAGE, bound=target + 1, proof=CONTRADICTION))
            else:
                yield Report(STAGE, refuted=True, proof=CONTRADICTION)
                return None
