"""Better solutions of a weighted formula.

Until there is a first solution, the searches that decide formulas also run on the hard clauses.

On a small or structured formula, core-guided search gets the most work. On a large random one, message
passing gets nearly all of it, and less as other searches get ahead. Each search that calls CDCL has a process
of its own. If one dies, `auto` warns and goes on.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.decision.problem import Decision
from pmp_cli.errors import UnsupportedError
from pmp_cli.maxsat.passing import Passing
from pmp_cli.maxsat.presolve import weighted_formula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.model.objective import SoftClauses
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import subsolvers_for, too_large
from pmp_cli.sat.recovery.subsolvers import with_recovered

LEAST_SWEEP_WORK = 1_000_000  # So the default schedule tries in vain for about 20 seconds.


def optimize(best: Incumbent, context: Context) -> None:
    assert isinstance(best.objective, SoftClauses)
    options, method = context.options, context.method
    if method.decimates:
        raise UnsupportedError(
            f"{options.method} cannot optimize, since decimation stops at the first false clause; "
            "use --method auto, psp, pbp or complete"
        )
    if options.parisi > 0 and options.method in ("auto", "psp"):
        raise UnsupportedError("soft clauses work with SP(0) only; leave out --parisi")
    formula = weighted_formula(best.graph, best.objective, method.simplifies)
    problem = MaxSat(formula, best.graph.variables, context)
    if formula.trivial or (not formula.hard_count and options.method == "auto"):
        best.accept(problem.translate(Report("presolve", np.zeros(len(formula.choices), np.int32))))
    why = f"clauses of weight {formula.base} are always false" if formula.base else "no clause is false"
    best.accept(Report("presolve", bound=formula.base, proof=why))
    if best.settled:
        return
    if method.messages:
        Portfolio([Passing(problem)], best, context.sharing_sweeps(problem.backend.shares_sweeps)).solve()
        return
    subsolvers = subsolvers_for("soft clauses", problem, options)
    if options.method == "complete" and not subsolvers:
        raise too_large()
    if formula.hard_count:  # They retire once there is a solution. Core-guided search begins with CDCL.
        decision = Decision(formula.hard, context, problem.translate)
        first = subsolvers_for("decision", decision, options)
        if options.method == "auto":
            first = with_recovered(decision, first, best)[1]
        subsolvers += [subsolver for subsolver in first if options.only or not subsolver.proves]
    shared = problem.backend.shares_sweeps and problem.cdcl_weight < 1 and options.allows("psp")
    portfolio = Portfolio(subsolvers, best, context.sharing_sweeps(shared))
    portfolio.solve(max(LEAST_SWEEP_WORK, len(formula.literals)))
