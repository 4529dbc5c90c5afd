"""Search on bounds comes first where domains are wide, until they are narrow enough to list.

- With wide variables: This engine, alone at first. Now and then `pmp` looks at what propagation leaves of the
  domains under the best cost. Once at most 500,000 wide values remain, and the search has run about as long
  as listing them would take, the general engine joins it.
- With many constraints and few wide values: The general engine, since listing the values takes less time than
  setting up this one.
- Narrow, with very many values in all: This engine alone, for about as long as listing them would take.
- Narrow, with an objective and `cumulative` or `noOverlap`: Both engines. They share solutions and bounds.
- Narrow, with an objective and a domain of over 64 values: Both, this one with little weight once there is a
  solution.
- Any XCSP problem, under `--only interval-backtracking,interval-lns`: This engine alone.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pmp_cli.csp.intervals.branching import IntervalBranching
from pmp_cli.csp.intervals.learning import BinaryLearning
from pmp_cli.csp.intervals.lns import IntervalLns
from pmp_cli.csp.intervals.presolve.builder import NO_VALUE
from pmp_cli.csp.intervals.presolve.flattening import MOST_CHOICES
from pmp_cli.csp.intervals.problem import Flattened
from pmp_cli.csp.intervals.search import Ending, IntervalSearch, Strategy
from pmp_cli.csp.linearization import highs_subsolvers
from pmp_cli.csp.presolve.narrowing import many_values, wide_values
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.domains import MOST_LISTED
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.intervals import LARGEST
from pmp_cli.options import Options
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.run import SLICE_WORK
from pmp_cli.portfolio.selection import chosen, only_intervals
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

T = TypeVar("T")


@tuning
class Tuning:
    """Chosen on the models of docs/results."""

    value_work: float = 2000  # Listing a wide value waits for this much search on bounds,
    narrow_value_work: float = 200  # and one of very many narrow ones for this.
    guess_work: float = 200  # For each view.
    # Where the values can be listed, a model is worth flattening up to this many views. Unless it is a
    # schedule, the general engine waits only for the least, and one more for so many wide values.
    optional_views: int = 30_000
    least_views: int = 1000
    values_a_view: int = 25
    # Beside the general engine: its weight on a schedule, and on other problems with quantities,
    schedule_weight: float = 0.7
    other_weight: float = 0.2
    setup: float = 20e6  # and the work that it waits, which spares easy problems the flattening.


TUNING = Tuning()
PATIENCE = Patience.optimizing(0, provable=True)


def _subsolvers(problem: Flattened, options: Options) -> list[Subsolver]:
    return chosen([IntervalBranching(problem), IntervalLns(problem), BinaryLearning(problem)], options)


def _is_schedule(graph: FactorGraph) -> bool:
    return bool({"cumulative", "noOverlap"} & graph.kinds.keys())


def _room(graph: FactorGraph, wide: int, options: Options) -> float:
    """The most views that a model on bounds is worth, given its number of wide values."""
    if only_intervals(options) or wide > MOST_LISTED:
        return math.inf
    if _is_schedule(graph) or not wide:
        return TUNING.optional_views
    return TUNING.least_views + wide // TUNING.values_a_view


def tightened(graph: FactorGraph, options: Options) -> FactorGraph | None:
    """The graph with the bounds that its constraints imply. None if search on bounds does not suit it."""
    problem = Flattened(graph, None, _room(graph, wide_values(graph), options))
    suited = _subsolvers(problem, options) and problem.flattens
    return _narrowed(problem, None) if suited else None


def with_intervals(
    graph: FactorGraph, best: Incumbent, context: Context, lower: Callable[[FactorGraph], T]
) -> tuple[T | None, list[Subsolver]]:
    """Return the lowered problem and the subsolvers to run beside its own, or None if the search is over.

    `graph` is the incumbent's, perhaps `tightened`.
    """
    objective, options = best.objective, context.options
    assert objective is None or isinstance(objective, Aggregate)
    wide, forced = wide_values(graph), only_intervals(options)
    many = 0 if wide else many_values(graph)
    problem = Flattened(graph, objective, max(_room(graph, wide, options), many // TUNING.values_a_view))
    linear = chosen(highs_subsolvers(graph, objective), options)
    subsolvers = _subsolvers(problem, options) + linear
    if (wide or forced or many) and subsolvers and problem.flattens:
        head_start = math.inf if forced else many * TUNING.narrow_value_work
        if (narrowed := _search_alone(Portfolio(subsolvers, best, context), problem, head_start)) is None:
            return None, []
        graph = narrowed
    try:
        lowered = lower(graph)
    except UnsupportedError:
        if not (subsolvers and problem.flattens):
            raise
        Portfolio(subsolvers, best, context).solve(PATIENCE)
        return None, []
    if _is_schedule(graph):
        problem.weight = TUNING.schedule_weight
    else:
        problem.weight = TUNING.other_weight * (best.graph.domains.sizes.max(initial=0) > MOST_CHOICES)
    problem.alone, problem.setup = False, TUNING.setup
    return lowered, _subsolvers(problem, options) + linear


def _search_alone(portfolio: Portfolio, problem: Flattened, head_start: float) -> FactorGraph | None:
    """Return the graph once its domains are narrow enough to list, or None if the search is over."""
    # The first guesses get their turn in any case.
    best, review = portfolio.best, max(head_start, TUNING.guess_work * len(problem.layout.scope))
    listable: FactorGraph | None = None

    def narrow_enough() -> bool:
        nonlocal review, listable
        if listable is None and portfolio.clock >= review:
            graph, review = _narrowed(problem, best.cost), 2 * portfolio.clock + SLICE_WORK
            few_wide = wide_values(graph) <= min(MOST_LISTED, portfolio.clock / TUNING.value_work)
            if few_wide and many_values(graph) * TUNING.narrow_value_work <= portfolio.clock:
                listable = graph
        return listable is not None

    portfolio.solve(PATIENCE, until=narrow_enough)
    if best.settled:
        return None
    return problem.graph if listable is None and 0 < head_start < math.inf else listable


def _narrowed(problem: Flattened, cost: int | None) -> FactorGraph:
    """The graph with the bounds that propagation leaves to solutions of this cost or a better one."""
    graph, search = problem.graph, IntervalSearch(problem.layout, 0)
    for ceiling in (None, LARGEST if cost is None else problem.sign * cost):
        if ceiling is not None:
            search.start(Strategy(), -1, ceiling)
        while (outcome := search.run(SLICE_WORK)) == Ending.PAUSED:
            checkpoint()
        if outcome == Ending.EXHAUSTED:
            raise Refuted(NO_VALUE)
    bounds = search.kernel.bounds()[2 : 2 + 2 * graph.variables]
    return replace(graph, domains=graph.domains.within(bounds[::2], -bounds[1::2]))
