"""Better solutions of a weighted formula.

Until there is a first solution, the searches that decide formulas also run on the hard clauses.

On a small or structured formula, core-guided search gets the most work. On a large random one, message
passing gets nearly all of it, and less as other searches get ahead. If the process of the CDCL library dies,
`auto` warns and goes on.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.decision.problem import Decision
from pmp_cli.errors import UnsupportedError
from pmp_cli.maxsat.cores import CoreGuided
from pmp_cli.maxsat.linearization import highs_subsolvers
from pmp_cli.maxsat.local_search import ClauseWeighting
from pmp_cli.maxsat.pairwise import ClauseAnnealing
from pmp_cli.maxsat.passing import Passing
from pmp_cli.maxsat.presolve import weighted_formula
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.maxsat.weighted_sp import WeightedSp
from pmp_cli.model.objective import SoftClauses
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.opening import has_opening, take_turn
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import chosen, too_large
from pmp_cli.sat.backend import ClauseBackend
from pmp_cli.sat.subsolvers import subsolvers_for

OPENING_WORK = 5e6  # Enough for a few dozen cores.


def solve(best: Incumbent, context: Context) -> None:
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
    if not best.settled and has_opening(len(formula.literals), context):
        take_turn(CoreGuided(problem), OPENING_WORK, best, context)
    if best.settled:
        return
    if method.messages:
        Portfolio([Passing(problem)], best, context.sharing_sweeps(problem.backend.shares_sweeps)).solve()
        return
    kinds = ClauseAnnealing, WeightedSp, ClauseWeighting, CoreGuided
    subsolvers = chosen([*(kind(problem) for kind in kinds), *highs_subsolvers(problem)], options)
    if options.method == "complete" and not subsolvers:
        raise too_large()
    if formula.hard_count:  # They retire once there is a solution. Core-guided search begins with CDCL.
        decision = Decision(formula.hard, ClauseBackend(formula.hard), context, problem.translate)
        first, _ = subsolvers_for(best, decision)
        subsolvers += [subsolver for subsolver in first if options.only or not subsolver.proves]
    shared = problem.backend.shares_sweeps and problem.cdcl_weight < 1 and options.allows("psp")
    portfolio = Portfolio(subsolvers, best, context.sharing_sweeps(shared))
    # Without hard clauses, cores are found at a steady pace, so headway tells whether a proof is coming.
    portfolio.solve(Patience.optimizing(len(formula.literals), provable=formula.hard_count > 0))
