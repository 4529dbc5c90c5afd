"""Lower bounds on the number of colors."""

from __future__ import annotations

import math
from collections.abc import Iterator

from pmp_cli import limits
from pmp_cli.cdcl.solver import loading_work
from pmp_cli.coloring.encoding import ColoringEncoding
from pmp_cli.coloring.presolve import CLIQUE_PATIENCE, simplify
from pmp_cli.coloring.recoloring import ColorSubsolver, Recoloring, clique_bound
from pmp_cli.decision.clause_learning import learning
from pmp_cli.decision.library import cdcl_for
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Coloring
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import SLICE_WORK
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """The searches for fewer colors weigh about 12 together. Chosen on the public graphs."""

    least_weight: float = 0.2
    clique_weight: float = 3
    clique_calls: int = 8  # That find nothing, for each halving of that weight.
    clique_work_an_edge: int = 50  # Of one call, which starts from nothing.
    refutation_weight: float = 7  # Divided by the number of colors between the bound and the best.
    fresh_work: float = 250e6  # After this much on one number of colors, that weight falls
    stale_factor: float = 1 / 4  # toward this part of it.
    first_part: int = 1000  # Vertices.
    part_growth: int = 4  # From one part to the next, and at least from the last to the whole core.
    part_patience: float = 3  # A part gets this many times the work of loading it.


TUNING = Tuning()


class Cliques(ColorSubsolver):
    name, copies, vain_calls = "clique", 1, 0

    @property
    def weight(self) -> float:
        halvings = min(8, self.vain_calls / TUNING.clique_calls)
        return max(TUNING.least_weight, TUNING.clique_weight / 2**halvings)

    def steps(self) -> Steps:
        graph, run = self.core.graph, self.run
        self.least_turn = work = min(SLICE_WORK, 100_000 + TUNING.clique_work_an_edge * len(self.core.ends))
        while True:
            run.work += work
            members = graph.clique(work, run.next_seed(), CLIQUE_PATIENCE)
            self.vain_calls = 0 if len(members) > self.bound else self.vain_calls + 1
            yield None if self.vain_calls else clique_bound(graph, members)


class Refutation(ColorSubsolver):
    """Asks complete search whether the bound's colors will do.

    Fewer colors are easier to refute, so the bound rises one at a time. If they do suffice, that is optimal.
    In a large mesh, what rules them out is mostly local. So it first asks about the densest parts of a large
    core, which are its first vertices.
    """

    name, proves, copies, asked_at = "cdcl", True, 1, 0.0

    def __init__(self, problem: Recoloring) -> None:
        super().__init__(problem)
        self.portion = min(1, TUNING.first_part / max(1, self.core.vertices))  # Of the core, in its question.

    @property
    def literals(self) -> int:
        return round(self.portion * self.problem.literals(self.bound))

    @property
    def weight(self) -> float:
        if self.literals > limits.ENCODING_SIZE.value:
            return 0
        gap, spent = max(1, self.used - self.bound), self.run.work - self.asked_at + 1
        freshness = min(1, max(TUNING.stale_factor, TUNING.fresh_work / gap / spent))
        return max(TUNING.least_weight, TUNING.refutation_weight / gap * freshness)

    def steps(self) -> Steps:
        while True:
            colors = self.bound
            for part in self._parts(colors):
                self.portion = len(part.ends) / len(self.core.ends)
                yield from self._save_up()
                yield from self._ask(part, TUNING.part_patience * loading_work(self.literals))
            if self.bound == colors:
                self.portion = 1
                yield from self._save_up()
                if self.weight:
                    yield from self._ask(self.core.coloring(self.bound))

    def _parts(self, colors: int) -> Iterator[Coloring]:
        vertices = TUNING.first_part
        while vertices * TUNING.part_growth <= self.core.vertices and self.bound == colors:
            part = self.core.coloring(colors, vertices)
            if len(part.ends) * TUNING.part_growth > len(self.core.ends):
                return
            yield part
            vertices *= TUNING.part_growth

    def _save_up(self) -> Steps:
        """It waits until it can pay for the loading, since a larger clique may be about to turn up."""
        self.setup, self.asked_at, self.least_turn = loading_work(self.literals), self.run.work, 0
        yield None

    def _ask(self, coloring: Coloring, work: float = math.inf) -> Steps:
        colors, end = coloring.colors, self.run.work + work
        try:
            problem, complete = simplify(coloring)
        except Refuted as proof:
            yield Report("presolve", bound=colors + 1, proof=f"with {colors} colors, {proof}")
            return
        if self.portion < 1 and problem.trivial:
            return
        encoding = ColoringEncoding(problem, keep_all=False)
        cdcl = cdcl_for(encoding, self.run)
        for report in learning(self, encoding, cdcl, encoding.load(cdcl)):
            if report is None:
                yield None
            elif report.sample is None:
                yield Report(self.name, bound=colors + 1, proof=f"with {colors} colors, {report.proof}")
            elif self.portion == 1:
                yield self.problem.found(self.name, complete(report.sample), self.best)
            if self.bound > colors or self.run.work > end:
                break
        cdcl.close()
