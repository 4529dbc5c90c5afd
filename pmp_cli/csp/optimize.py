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

from functools import partial

from pmp_cli.csp.branching import OPENING_WEIGHT, Branching, Neighborhoods
from pmp_cli.csp.intervals.solve import with_intervals
from pmp_cli.csp.learning import Learning
from pmp_cli.csp.presolve.goals import lower_goal
from pmp_cli.csp.problem import Minimization
from pmp_cli.csp.solve import decision_on, subsolvers_for
from pmp_cli.decision.clause_learning import ClauseLearning
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.selection import chosen


def optimize(best: Incumbent, graph: FactorGraph, objective: Aggregate, context: Context) -> None:
    """`graph` is the incumbent's, perhaps with narrower domains. Raises `UnsupportedError` past a limit."""
    goal, subsolvers = with_intervals(graph, best, context, partial(lower_goal, objective=objective))
    if goal is None:
        return
    problem = Minimization(goal, best.graph.variables, context.jobs)
    subsolvers += chosen([Neighborhoods(problem), Branching(problem), Learning(problem)], context.options)
    for subsolver in subsolvers_for(decision_on(goal.network, context, problem.translate)):
        if isinstance(subsolver, ClauseLearning):  # Even large clauses often give the first solution.
            subsolver.prior = max(subsolver.prior, OPENING_WEIGHT)
        subsolvers.append(subsolver)
    Portfolio(subsolvers, best, context).solve(Patience.optimizing(len(goal.network.scope), provable=True))
