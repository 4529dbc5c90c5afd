"""Complete search for a solution other than those that are known."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.engines.complete.cdcl import Cdcl
from pmp_cli.engines.complete.encoding import Encoding
from pmp_cli.methods.context import Context
from pmp_cli.methods.decision.clause_learning import ClauseLearning
from pmp_cli.methods.dispatcher import COMPLETE_SWEEP_WORK
from pmp_cli.methods.library import load
from pmp_cli.methods.portfolio.incumbent import Incumbent
from pmp_cli.methods.portfolio.portfolio import Portfolio
from pmp_cli.methods.portfolio.subsolver import Report
from pmp_cli.methods.run import Run
from pmp_cli.model.problems import Problem


@dataclass
class Enumerator:
    """Solutions count as the same if they agree on `variables`. The library lasts as long as `context`."""

    problem: Problem
    variables: Int64s
    encoding: Encoding
    context: Context
    unexcluded: list[Int64s]  # Known solutions, each as the values of `variables`.

    @cached_property
    def cdcl(self) -> Cdcl:
        return load(self.encoding, Run(self.context))

    def another(self, best: Incumbent, context: Context) -> None:
        """A refutation means that there is no other."""
        choices, variables, encoding = self.problem.choices, self.variables, self.encoding
        while self.unexcluded:
            known = self.unexcluded.pop()
            places = known.astype(np.int32) if encoding.stated else choices.positions_of(variables, known)
            self.cdcl.add_clause(encoding.other_than(variables, places))

        translate = partial(Report.valued, choices=choices, variables=best.graph.variables)
        learning = ClauseLearning(encoding, translate, cdcl=self.cdcl)
        Portfolio([learning], best, context).solve(COMPLETE_SWEEP_WORK)
