"""A weighted formula as its subsolvers see it, and what its shape suggests."""

from __future__ import annotations

from collections.abc import Callable, Generator

from pmp_cli.arrays import Int32s
from pmp_cli.cdcl.encoding import TRACTABLE_LITERALS
from pmp_cli.maxsat.backend import WeightedBackend
from pmp_cli.maxsat.presolve import WeightedFormula
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import Stopped
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random and the public MaxSAT files of docs/results."""

    large_variables: int = 5000  # From this size on, message passing leads unless CDCL suits it.
    least_cdcl_weight: float = 1 / 128  # What a large random formula leaves of the weights of the library,
    least_walking: float = 1 / 16  # and of local search.


TUNING = Tuning()


class MaxSat:
    def __init__(self, formula: WeightedFormula, variables: int, context: Context) -> None:
        self.formula, self.backend, self.context = formula, WeightedBackend(formula), context
        self.variables = variables  # Of the factor graph, without the auxiliary ones.
        # The library's weight is 1 on an encoding, of which binary clauses that are soft are no sign.
        shape = self.backend.shape
        small = (TRACTABLE_LITERALS / max(TRACTABLE_LITERALS, len(formula.literals))) ** 3
        encoded = small < 1 and (shape.encoded if formula.hard_count else shape.loopy)
        self.cdcl_weight = 1 if encoded else max(TUNING.least_cdcl_weight, small)
        self.largeness = min(1, len(formula.choices) / TUNING.large_variables)
        self.walking = max(self.cdcl_weight, TUNING.least_walking, 1 - self.largeness)

    def translate(self, report: Report) -> Report:
        return report.mapped(self.formula.fixed).valued(self.formula.choices, self.variables)

    def better(self, stage: str, sample: Int32s, best: Incumbent) -> Report | None:
        """A report, if the sample is a better solution."""
        if (best.cost is not None and self.formula.cost(sample) >= best.cost) or not self.formula.allows(
            sample
        ):
            return None
        return self.translate(Report(stage, sample))


class MaxSatSubsolver(Subsolver):
    reached: int | None = None  # The best cost of its own.

    def __init__(self, problem: MaxSat) -> None:
        self.problem, self.formula, self.backend = problem, problem.formula, problem.backend

    def offer(self, stage: str, sample: Int32s) -> Report | None:
        report = self.problem.better(stage, sample, self.best)
        if report:
            self.reached = self.formula.cost(sample)
        return report

    def offering(
        self, stage: str, search: Generator[None, None, object], best: Callable[[], Int32s]
    ) -> Generator[Report | None, None, Int32s]:
        """Search, and offer the best sample afterwards, even if the run ends meanwhile. Return that."""
        try:
            yield from search
        except (Stopped, GeneratorExit):
            if not self.best.settled and (report := self.offer(stage, best())):
                self.best.accept(report)
            raise
        yield self.offer(stage, sample := best())
        return sample
