"""Core-guided search: OLL (Andres and others, 2012; Morgado, Dodaro and Marques-Silva, 2014).

A core is a set of objective literals that cannot all be true. It raises the bound by the least of their
weights, which they give up to a new literal: that no second one of them be false. When that one is itself in
a core, the next count takes its place.

It uses stratification, weight-aware core extraction, core minimization and exhaustion, and hardening. It
first groups soft clauses that exclude each other through binary hard clauses.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from pmp_cli.decision.library import CONTRADICTION
from pmp_cli.maxsat.library import Consulting
from pmp_cli.maxsat.objective_literals import gathered, load
from pmp_cli.maxsat.totalizer import Totalizer
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning

PROOF = "unsatisfiable cores account for the whole cost"


@tuning
class Tuning:
    """Smaller cores make smaller counts, at a price in calls. Chosen on the public MaxSAT files."""

    stratum: int = 2  # Literals are taken in from the heaviest down, those within this ratio together.
    shrink_conflicts: int = 80  # For trying a core without one literal,
    shrink_work: float = 100e6  # and the work for one core.
    exhaust_conflicts: int = 340


TUNING = Tuning()


class Excess(NamedTuple):
    """The claim that fewer than `false` of a core's literals are false."""

    totalizer: Totalizer
    false: int
    weight: int


class CoreGuided(Consulting):
    """A solution better than the incumbent costs at least `lower` plus its false literals' `weights`."""

    name, prior, proves = "core-guided", 3, True

    def steps(self) -> Steps:
        self.weights, self.lower = gathered(self.formula, load(self.formula, self.cdcl), self.cdcl)
        self._counts: dict[int, Excess] = {}
        # New literals wait until the old can all be true, so that the cores found meanwhile stay small.
        self._deferred: list[Excess] = []
        if self.best.cost is None and not (yield from self.ask(())):
            yield Report("cdcl", refuted=True, proof=CONTRADICTION)
            return
        yield self._bound()
        level = max(self.weights.values(), default=0) // TUNING.stratum
        while True:
            self._harden()
            heavy = [literal for literal, weight in self.weights.items() if weight > level]
            if not (yield from self.ask(heavy)):
                if not (core := (yield from self._shrunk(self.cdcl.core))):
                    yield Report(self.name, refuted=True, proof=PROOF)
                    return
                self._split(core)
                yield self._bound()
            elif self._deferred:
                while self._deferred:
                    yield from self._introduce(self._deferred.pop())
            else:
                # With none lighter, the model would have cost no more than the bound, and ended the search.
                level = max(weight for weight in self.weights.values() if weight <= level) // TUNING.stratum

    def _bound(self, more: int = 0) -> Report:
        return self.bound(self.lower + more, PROOF)

    def _harden(self) -> None:
        """Require the literals that no better solution can afford to lose."""
        assert self.best.cost is not None
        gap = self.best.cost - self.lower
        for literal in [literal for literal, weight in self.weights.items() if weight >= gap]:
            self.cdcl.add_clause([literal])
            del self.weights[literal]

    def _shrunk(self, core: list[int]) -> Generator[Report | None, None, list[int]]:
        """Try the core without each of its literals, the lightest first."""
        untried = sorted(dict.fromkeys(core), key=self.weights.__getitem__, reverse=True)
        needed: list[int] = []
        end = self.run.work + TUNING.shrink_work
        if untried:
            yield self._bound(self.weights[untried[-1]])
        while untried and len(needed) + len(untried) > 1 and self.run.work < end:
            literal = untried.pop()
            if (yield from self.ask(needed + untried, TUNING.shrink_conflicts)) is False:
                blamed = set(self.cdcl.core)
                needed, untried = ([other for other in part if other in blamed] for part in (needed, untried))
            else:
                needed.append(literal)
        return needed + untried

    def _split(self, core: list[int]) -> None:
        least = min(self.weights[literal] for literal in core)
        self.lower += least
        for literal in core:
            self.weights[literal] -= least
            if not self.weights[literal]:
                del self.weights[literal]
            if count := self._counts.get(literal):
                self._deferred.append(Excess(count.totalizer, count.false + 1, least))
        self.cdcl.add_clause([-literal for literal in core])
        self._deferred.append(Excess(Totalizer.over([-literal for literal in core]), 2, least))

    def _introduce(self, count: Excess) -> Steps:
        """Add the count to the objective. A new one is first exhausted: raised while it fails on its own."""
        for false in range(count.false, count.totalizer.size + 1):
            literal = -count.totalizer.count_to(self.cdcl, false)[-1]
            if count.false > 2 or (yield from self.ask([literal], TUNING.exhaust_conflicts)) is not False:
                self.weights[literal] += count.weight
                self._counts[literal] = count._replace(false=false)
                return
            self.cdcl.add_clause([-literal])
            self.lower += count.weight
            yield self._bound()
