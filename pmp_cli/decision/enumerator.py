"""Complete search for a solution other than those that are known."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.cdcl.encoding import Decoder, Encoding
from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.decision.clause_learning import ClauseLearning
from pmp_cli.decision.library import cdcl_for
from pmp_cli.model.problems import Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Translate


@dataclass
class CdclEnumerator:
    """Solutions count as the same if they agree on `variables`. The library lasts as long as `context`."""

    problem: Problem
    variables: Int64s
    encoding: Encoding
    context: Context
    excluded: int = 0  # How many solutions it has been told of.

    @cached_property
    def loaded(self) -> tuple[Cdcl, Decoder]:
        cdcl = cdcl_for(self.encoding, Run(self.context))
        return cdcl, self.encoding.load(cdcl)

    def another(self, news: list[Int64s], best: Incumbent, context: Context) -> None:
        """`news` are further known solutions, as the values of `variables`.

        A refutation means that there is no other.
        """
        choices, variables, encoding = self.problem.choices, self.variables, self.encoding
        cdcl, decoder = self.loaded
        self.excluded += len(news)
        for known in news:
            places = known.astype(np.int32) if encoding.stated else choices.positions_of(variables, known)
            cdcl.add_clause(decoder.other_than(variables, places))

        translate = partial(Report.valued, choices=choices, variables=best.graph.variables)
        Portfolio([Resumed(self, translate)], best, context).solve(Patience.complete())


class Resumed(ClauseLearning):
    """Goes on in the enumerator's library, so there is only one copy."""

    copies = 1

    def __init__(self, enumerator: CdclEnumerator, translate: Translate) -> None:
        super().__init__(enumerator.encoding, translate)
        self.enumerator, self.setup = enumerator, 0

    def loaded(self) -> tuple[Cdcl, Decoder]:
        return self.enumerator.loaded
