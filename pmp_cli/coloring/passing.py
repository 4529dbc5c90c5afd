"""The message passing of `auto`, for one color fewer than the best. It starts from nothing."""

from __future__ import annotations

from pmp_cli.coloring.backend import ColoringBackend
from pmp_cli.coloring.presolve import peel
from pmp_cli.coloring.recoloring import ColorSubsolver, Recoloring
from pmp_cli.decision.passing import Attempts
from pmp_cli.decision.problem import Decision
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random families and the public graphs of docs/results."""

    sparse: float = 0.05  # It is tried up to this density,
    entries: int = 100_000_000  # and this many messages by edge and color.
    random_bound: int = 5  # Sparse random graphs have no larger cliques, so up to this bound
    favorite: float = 12  # it has this weight,
    outsider: float = 0.25  # and above it, this.
    survey_colors: int = 6  # With more, a sweep of SP costs too many of BP's.


TUNING = Tuning()


class ColorPassing(ColorSubsolver):
    def __init__(self, problem: Recoloring, survey: bool) -> None:
        super().__init__(problem)
        self.survey, self.name = survey, "psp" if survey else "pbp"
        self.prior = self.core.ends.size <= TUNING.sparse * self.core.vertices**2

    @property
    def weight(self) -> float:
        colors, alone = self.used - 1, not self.problem.context.options.allows("psp")
        suited = self.survey == (colors <= TUNING.survey_colors and not alone)
        if not suited or len(self.core.ends) * colors > TUNING.entries:
            return 0
        return TUNING.favorite if self.bound <= TUNING.random_bound else TUNING.outsider

    def steps(self) -> Steps:
        while True:
            self.setup = self.problem.setup * (self.used - 1)
            yield None  # It saves up first, since the others may be about to win.
            if self.weight:
                yield from self._try(self.used - 1)

    def _try(self, colors: int) -> Steps:
        core, complete = peel(self.core.coloring(colors))
        decision = Decision(core, ColoringBackend(core), self.problem.context, lambda found: found)
        for report in Attempts(self, decision, self.survey).steps():
            if report and report.sample is not None:
                report = self.problem.found(report.stage, complete(report.sample), self.best)
            yield report
            if colors >= self.used:
                return


def subsolvers(problem: Recoloring) -> list[Subsolver]:
    return [ColorPassing(problem, survey) for survey in (True, False)]
