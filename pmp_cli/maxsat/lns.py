"""Large-neighborhood search through the library, for hard clauses that single flips cannot get across.

It asks CDCL to satisfy a few false soft clauses on top of the true ones, and gives up the lightest clause of
each core.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.maxsat.library import Consulting
from pmp_cli.maxsat.objective_literals import load
from pmp_cli.maxsat.presolve import total_of
from pmp_cli.portfolio.subsolver import Steps

CONFLICTS = 340  # For one question. Few are answered later, and the next neighborhood may be easier.
MOST_TAKEN = 32  # False clauses that it asks for at once. The number is drawn on a logarithmic scale.


class CdclNeighborhoods(Consulting):
    """Asks for a few of the false soft clauses on top of the true ones, and gives up the lightest of each
    core. It moves to any model that is no worse, and breaks off once it has given up more than it asked."""

    name, prior, waits = "lns", 1 / 2, True

    def steps(self) -> Steps:
        formula = self.formula
        literals, random = load(formula, self.cdcl), np.random.default_rng(self.run.next_seed())
        sample, cost = self.best.sample, self.best.cost
        while True:
            if self.best.cost != cost:
                sample, cost = self.best.sample, self.best.cost
            assert sample is not None
            false = random.permutation(formula.false_soft(sample))
            taken = int(min(MOST_TAKEN, len(false)) ** random.random() + 0.5)
            wanted = np.ones(len(literals), bool)
            wanted[false[taken:]] = False
            slack = total_of(formula.weights[false[:taken]])
            order = random.permutation(np.flatnonzero(wanted))
            while slack >= 0:
                if (answer := (yield from self.ask(literals[order].tolist(), CONFLICTS))) is not False:
                    sample = self.sample if answer else sample
                    break
                blamed = order[np.isin(literals[order], self.cdcl.core)]
                given_up = blamed[formula.weights[blamed].argmin()]
                slack -= int(formula.weights[given_up])
                order = order[order != given_up]
