"""Local search for an exact cover, such as a Latin square with holes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver, Translate

if TYPE_CHECKING:
    from pmp_cli.csp.covers import ExactCover


class Covering(Subsolver):
    """It shows no progress until it is done."""

    name, retires = "exact-cover", True
    prior = 64  # Twice the most that CDCL gets, which is far slower on Latin squares from order 35 on.

    def __init__(self, cover: ExactCover, translate: Translate) -> None:
        self.cover, self.translate = cover, translate

    def steps(self) -> Steps:
        from pmp_cli.csp.cover_walk import CoverSearch

        search = CoverSearch(self.cover, self.run.next_seed())
        while search.run(work := self.run.allowance):
            self.run.spend(work, self.name)
            yield None
        self.run.work += work
        yield self.translate(Report(self.name, search.sample()))
