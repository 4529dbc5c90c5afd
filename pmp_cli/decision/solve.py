"""Run the chosen method on a factor graph, for any solution or a refutation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from pmp_cli.catalog import PRESOLVE, load_entry
from pmp_cli.decision.problem import Decision, simplified
from pmp_cli.driver.lowering import lower
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Formula, Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import only_intervals, subsolvers_for, too_large
from pmp_cli.portfolio.subsolver import Steps, Subsolver

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding

# By default, complete search that suits the problem gives up after about a minute. Under `complete`, that is
# what the schedule's sweeps stand for.
PERSISTENCE, COMPLETE_SWEEP_WORK = 60e9, 3e6


class NamedMethod(Subsolver):
    """A method that runs alone, and follows the schedule by itself. Its copies differ in their seeds."""

    def __init__(self, decision: Decision, entry: str) -> None:
        self.decision, self.entry, self.name = decision, entry, decision.context.options.method

    def steps(self) -> Steps:
        for report in load_entry(self.entry)(self.decision.problem, self.decision.backend, self.run):
            yield report and self.decision.translate(report)


def prepare(graph: FactorGraph, context: Context) -> Problem:
    """Lower the graph. The vector kernels pass SP(0) only, so another m needs the general engine."""
    return lower(graph, general=context.options.parisi > 0 and context.method.messages != "bp")


def on_bounds(graph: FactorGraph, context: Context) -> bool:
    """Whether the search begins on bounds, as it does where domains are wide."""
    if context.method.messages is not None or not graph.format.startswith("xcsp"):
        return False
    from pmp_cli.csp.presolve.narrowing import wide_values

    return wide_values(graph) > 0 or only_intervals(context.options)


def decide_anew(best: Incumbent, context: Context) -> None:
    """Lower the incumbent's graph as far as it suits, and search."""
    if not on_bounds(best.graph, context):
        decide(best, prepare(best.graph, context), context)
        return
    from pmp_cli.csp.intervals.solve import with_intervals

    problem, others = with_intervals(best.graph, best, context, partial(prepare, context=context))
    if problem is not None:
        decide(best, problem, context, others=others)


def decide(
    best: Incumbent,
    problem: Problem,
    context: Context,
    stated: Encoding | None = None,
    others: Sequence[Subsolver] = (),
) -> None:
    """Search the `problem` that the incumbent's graph was lowered to. `others` run beside its subsolvers."""
    translate = partial(Report.valued, choices=problem.choices, variables=best.graph.variables)
    decision: Decision | None
    if context.keep_all or not context.method.simplifies:
        decision = Decision(problem, context, translate, stated)
    elif (decision := simplified(best, problem, context, translate, stated)) is None:
        return
    if context.method.entry:
        shared = decision.backend.shares_sweeps and not context.method.decimates
        Portfolio([NamedMethod(decision, context.method.entry)], best, context.sharing_sweeps(shared)).solve()
    elif context.options.method == "auto":
        _auto(decision, best, others)
    elif subsolvers := [*subsolvers_for("decision", decision, context.options), *others]:
        Portfolio(subsolvers, best, context).solve(COMPLETE_SWEEP_WORK)
    else:
        raise too_large()


def _auto(decision: Decision, best: Incumbent, others: Sequence[Subsolver]) -> None:
    context, only = decision.context, set(decision.context.options.only)
    subsolvers = subsolvers_for("decision", decision, context.options)
    persists = any(subsolver.proves and subsolver.prior >= 1 for subsolver in subsolvers)
    if isinstance(decision.problem, Formula):
        from pmp_cli.sat.recovery.subsolvers import with_recovered

        decision, subsolvers = with_recovered(decision, subsolvers, best)
    subsolvers += others
    if not (subsolvers or best.settled or (only and only <= set(PRESOLVE))):
        raise UnsupportedError("--only or --without leaves no subsolver that suits this problem")
    favored = context.options.allows("psp") and not (decision.encoded or decision.backend.structured)
    shared = favored and decision.backend.shares_sweeps
    portfolio = Portfolio(subsolvers, best, context.sharing_sweeps(shared))
    portfolio.solve(decision.sweep_work * portfolio.total_weight, PERSISTENCE * persists)


def improve(best: Incumbent, better: FactorGraph, context: Context) -> Report | None:
    """Run the method anew on a graph whose solutions all beat the incumbent. None if it gives up."""
    found = Incumbent(better)
    try:
        decide_anew(found, context)
    except Refuted as proof:
        return Report("presolve", refuted=True, proof=str(proof))
    finally:
        best.check_seconds += found.check_seconds
    return found.refutation if found.stage is None else Report(found.stage, values=found.values)
