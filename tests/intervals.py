"""Every solution of an interval model, by the search on bounds and by the clauses in binary."""

import math
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from pysat.solvers import Solver

from pmp_cli.csp.intervals import layout
from pmp_cli.csp.intervals.binary import BinaryEncoding
from pmp_cli.csp.intervals.presolve import constraints, flattening
from pmp_cli.csp.intervals.presolve.decomposition import decomposed
from pmp_cli.csp.intervals.search import (
    BY_CONFLICTS,
    ORDERS_FIRST,
    TIMES_FIRST,
    Ending,
    IntervalSearch,
    Strategy,
)
from pmp_cli.errors import Refuted
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.domains import Domains, SpannedSets
from pmp_cli.model.expressions.tree import call, constant, variable
from pmp_cli.model.intervals import LARGEST

MUCH = 10**12
OFFSET, STEP = 1_000_000_007, 86_399


def searched_solutions(model, seed=0):
    """A ceiling that nothing meets turns each solution into a conflict, after which the search goes on."""
    search, found = IntervalSearch(layout.IntervalLayout(model), seed), []
    if search.run(MUCH) == Ending.EXHAUSTED:
        return found
    phases = (TIMES_FIRST, ORDERS_FIRST, BY_CONFLICTS)[seed // 3 % 3]
    search.start(Strategy(phases, probes=seed % 4 == 0, shuffles=True, noise=1, thorough=True), math.inf)
    while (outcome := search.run(50)) != Ending.EXHAUSTED:
        if outcome == Ending.FOUND:
            found.append(search.solution())
            search.kernel.tighten(-LARGEST)
            search.kernel.tighten(LARGEST)
    return found


class PlainCdcl:
    def __init__(self):
        self.solver, self.variables = Solver(), 0
        self.add_clause = self.solver.add_clause

    def add(self, starts, literals):
        for clause in np.split(literals, starts[1:])[:-1]:
            self.add_clause(clause.tolist())

    def fresh(self, count=1):
        self.variables += count
        return self.variables - count + 1


def encoded_solutions(model):
    encoding, found = BinaryEncoding(decomposed(model), cdcl := PlainCdcl()), []
    shown = [bit for bits in encoding.bits[: model.originals + 1] for bit in bits]
    while cdcl.solver.solve():
        truths = np.zeros(cdcl.variables + 1, bool)
        truths[[literal for literal in cdcl.solver.get_model() if literal > 0]] = True
        found.append(encoding.solution(truths))
        cdcl.add_clause([-bit if truths[bit] else bit for bit in shown])
    return found


def assert_interval_solutions(graph, expected, variant, shown=None):
    """Variant 0 takes the variables as they are, 1 forces them into the wide form, and 2 into binary."""
    wide = variant % 3 == 1
    with (
        patch.object(layout, "MOST_LISTED", 0 if wide else 1024),
        patch.object(layout, "MOST_INDEXED", 0 if wide else 1024),
        patch.object(flattening, "MOST_CHOICES", 0 if wide else 64),
        patch.object(constraints, "MOST_ORDERS", variant % 2 * 100),
    ):
        try:
            model = flattening.flatten(replace(graph, objective=None))
            found = encoded_solutions(model) if variant % 3 == 2 else searched_solutions(model, variant)
        except Refuted:
            found = []
    assert sorted({tuple(values[1 : (shown or graph.variables) + 1].tolist()) for values in found}) == list(
        expected
    )


def stretched(graph):
    """The same constraints on values that are large and far apart, but for 0 and 1, which may be truths."""
    sets = [
        np.where(abs(values - 0.5) < 1, values, np.sign(values) * OFFSET + STEP * values)
        for values in graph.domains.sets
    ]
    return replace(graph, domains=Domains(sets, graph.domains.which))


def widened(graph):
    """The same solutions, but each variable has 2^31 values until a last constraint ties it to a new one."""
    count, domains = graph.variables, graph.domains
    spans = [
        np.array([[-(2**30), 2**30]]),
        *((OFFSET + STEP * values).repeat(2).reshape(-1, 2) for values in domains.sets),
    ]
    ties = [
        call(
            "eq", variable(count + x), call("add", constant(OFFSET), call("mul", constant(STEP), variable(x)))
        )
        for x in range(count)
    ]
    which = np.append(np.zeros(count, np.int32), domains.which + 1)
    constraints = [*graph.constraints, *map(Intension, ties)]
    return replace(graph, domains=Domains(SpannedSets(spans), which), constraints=constraints)
