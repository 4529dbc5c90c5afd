"""Model-improving search: ask the library for a better solution until there is none."""

from __future__ import annotations

from pmp_cli.maxsat.library import Consulting
from pmp_cli.maxsat.objective_literals import gathered, load
from pmp_cli.maxsat.polynomial_watchdog import PolynomialWatchdog
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning

PROOF = "clause learning refutes every lower cost"


@tuning
class Tuning:
    most_clauses: int = 1_000_000  # With more for its ceiling, it drops out.
    clause_work: float = 1000  # For making one.
    conflicts: float = 5000  # After this many, it looks whether the incumbent has moved.
    conflict_growth: float = 1.2


TUNING = Tuning()


class ModelImproving(Consulting):
    name, prior, proves, waits, copies = "model-improving", 1 / 2, True, True, 1

    def steps(self) -> Steps:
        weights, certain = gathered(self.formula, load(self.formula, self.cdcl), self.cdcl)
        yield self.bound(certain, "some soft clauses exclude each other")
        ceiling = PolynomialWatchdog(weights, most := self._better() - certain)
        if ceiling.clauses > TUNING.most_clauses:
            self.cdcl.close()
            return
        self.setup = TUNING.clause_work * ceiling.clauses
        yield None  # It saves up first, since the others may be about to finish.
        ceiling.load(self.cdcl)
        conflicts = TUNING.conflicts
        while (answer := (yield from self.ask(ceiling.at(most), conflicts))) is not False:
            most, conflicts = self._better() - certain, conflicts * (1 if answer else TUNING.conflict_growth)
        yield Report(self.name, refuted=True, proof=PROOF)

    def _better(self) -> int:
        assert self.best.cost is not None
        return self.best.cost - 1
