"""Better solutions under an XCSP3 objective.

The objective becomes a sum to make small. A maximum to minimize, or a minimum to maximize, becomes one
variable that no term may pass. These subsolvers of the portfolio start with about equal weights:

- `backtracking`: Branch and bound. It prefers the values of the best solution, then the cheapest. Some dives
  try each value for its effect on the least cost. Proves: The least cost that propagation leaves at the root,
  and the optimum once it is exhausted.
- `neighborhoods`: Holds most of a solution and searches the rest for a few conflicts. It frees scattered,
  adjacent or connected variables, or those with like values. It moves among equal costs, and jumps away when
  it stagnates.
- `cdcl`: The network's clauses, without the values that the best cost rules out. It assumes that the cost can
  fall by some step, which doubles after each success. Proves: A bound when an assumption fails, and the
  optimum.

Until there is a solution, the searches of `auto` run beside branch and bound, so the first may come from any
of their stages. On schedules, search on bounds takes part too.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from pmp_cli.csp.branching import OPENING_WEIGHT
from pmp_cli.csp.intervals.solve import SWEEP_WORK, tightened, with_intervals
from pmp_cli.csp.presolve.goals import lower_goal
from pmp_cli.csp.problem import Minimization
from pmp_cli.decision.clause_learning import ClauseLearning
from pmp_cli.decision.problem import Decision
from pmp_cli.decision.solve import improve
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.selection import subsolvers_for


def optimize(best: Incumbent, context: Context) -> None:
    objective = best.objective
    assert isinstance(objective, Aggregate)
    if context.method.messages is not None:
        _one_by_one(best.graph, best, objective, context)
        return
    try:
        _search(best.graph, best, objective, context)
    except UnsupportedError:  # The cost may overflow only over the domains as they are declared.
        graph = tightened(best.graph, context.options) or best.graph
        try:
            _search(graph, best, objective, context)
        except UnsupportedError:  # A cost too large for one sum may still be compared with a number.
            _one_by_one(graph, best, objective, context)


def _search(graph: FactorGraph, best: Incumbent, objective: Aggregate, context: Context) -> None:
    goal, subsolvers = with_intervals(graph, best, context, partial(lower_goal, objective=objective))
    if goal is None:
        return
    problem = Minimization(goal, best.graph.variables, context.jobs)
    decision = Decision(goal.network, context, problem.translate)
    subsolvers += subsolvers_for("aggregate", problem, context.options)
    for subsolver in subsolvers_for("decision", decision, context.options):
        if isinstance(subsolver, ClauseLearning):  # Even large clauses often give the first solution.
            subsolver.prior = max(subsolver.prior, OPENING_WEIGHT)
        subsolvers.append(subsolver)
    Portfolio(subsolvers, best, context).solve(SWEEP_WORK)


def _one_by_one(graph: FactorGraph, best: Incumbent, objective: Aggregate, context: Context) -> None:
    """Run the method anew for each solution, under the constraint that it beat the last."""
    while not best.settled:
        better = graph
        if best.cost is not None:
            beats = objective.as_good_as(best.cost + 1 if objective.maximize else best.cost - 1)
            better = replace(graph, constraints=[*graph.constraints, beats])
        if (report := improve(best, better, context)) is None:
            return
        best.accept(report)
