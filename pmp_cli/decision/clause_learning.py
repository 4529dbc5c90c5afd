"""Complete search by the CDCL library.

The library is not started until its share would have paid for starting and loading it. So an easy file, or a
large random one that message passing is winning, never starts it. It reports only its conflicts, so its work
is estimated from those and the size of the formula.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.cdcl.encoding import FULL_WEIGHT, Decoder, Encoding
from pmp_cli.cdcl.solver import Cdcl, loading_work
from pmp_cli.decision.library import CONTRADICTION, STAGE, cdcl_for, consult
from pmp_cli.decision.problem import Decision
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver, Translate
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the public formulas of docs/results."""

    # The library starts its phases anew at each call, but nothing else runs meanwhile. So calls double in
    # length between these limits, and then take this part of all the conflicts so far.
    least_conflicts: int = 1000
    ample_conflicts: int = 16_000
    call_share: float = 1
    parallel_call_share: float = 1 / 3  # With several jobs, a solution waits for the end of its turn.
    # It has its first weight while the others are this many violations from a solution, and follows their
    # distance between these factors.
    near_miss: float = 2
    least_factor: float = 1 / 4
    most_factor: float = 4
    # A walk breaks just one clause of many an unsatisfiable circuit. So on encoded problems, a near miss
    # counts for ever less over this much of its own work.
    patience: float = 200e6


TUNING = Tuning()


class ClauseLearning(Subsolver):
    """It shows no progress until it is done, so its weight follows the shape and how far the others get."""

    name, proves, retires = STAGE, True, True

    def __init__(self, encoding: Encoding, translate: Translate, prior: float = 1) -> None:
        self.encoding, self.translate, self.prior = encoding, translate, prior
        self.setup = loading_work(encoding.literals)

    @property
    def weight(self) -> float:
        if self.encoding.cdcl_weight < FULL_WEIGHT or (fewest := self.run.context.monitor.fewest) is None:
            return super().weight
        patience = min(1, self.run.work / TUNING.patience) if self.encoding.favorite else 0
        factor = max(TUNING.least_factor, patience, (fewest / TUNING.near_miss) ** 2)
        return super().weight * min(factor, TUNING.most_factor if self.encoding.favorite else 1)

    def loaded(self) -> tuple[Cdcl, Decoder]:
        """A library of this copy's own, which holds the clauses."""
        cdcl = cdcl_for(self.encoding, self.run)
        return cdcl, self.encoding.load(cdcl)

    def steps(self) -> Steps:
        for report in learning(self, self.encoding, *self.loaded()):
            yield report and self.translate(report)


def learning(subsolver: Subsolver, encoding: Encoding, cdcl: Cdcl, decoder: Decoder) -> Steps:
    """Call the library until it has an answer, which is the last step."""
    run, conflicts, total = subsolver.run, float(TUNING.least_conflicts), 0.0
    share = TUNING.call_share if run.context.jobs == 1 else TUNING.parallel_call_share
    while (satisfiable := consult(run, cdcl, conflicts, encoding.assumptions)) is None:
        run.report(STAGE, finished=True)
        total += conflicts
        conflicts = max(min(2 * conflicts, TUNING.ample_conflicts), share * total)
        subsolver.least_turn = conflicts * cdcl.conflict_work
        yield None
    run.report(STAGE, finished=True)
    if not satisfiable:
        core = tuple(sorted(set(cdcl.core), key=abs)) if encoding.assumptions else None
        yield Report(STAGE, refuted=True, proof=CONTRADICTION, core=core, cdcl=cdcl)
    elif encoding.stated:
        yield Report(STAGE, values=decoder.sample(cdcl.model).astype(np.int64))
    else:
        yield Report(STAGE, decoder.sample(cdcl.model))


def subsolvers(decision: Decision) -> list[Subsolver]:
    encoding = decision.encoding
    return [] if encoding is None else [ClauseLearning(encoding, decision.translate, decision.cdcl_weight)]
