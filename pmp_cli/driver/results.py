"""Fill in a `Result` from what a search has left."""

from __future__ import annotations

import time
from typing import Any, TypeAlias

import numpy as np

from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.result import Result, Statistics, Status, Trace

Fields: TypeAlias = dict[str, Any]  # Some of a `Result`'s, by name.


def conclusion(best: Incumbent, reason: str | None) -> Fields:
    """What the incumbent holds, for a search that would otherwise have ended for this reason."""
    graph, (cost, bound) = best.graph, best.reported
    fields: Fields = {"notation": graph.notation, "colors": graph.colors, "warnings": graph.warnings}
    if refutation := best.refutation:
        return fields | {
            "status": Status.UNSATISFIABLE,
            "stage": refutation.stage,
            "reason": refutation.proof,
            "core": refutation.core,
            "error": None,
        }
    if best.values is None:
        return fields | {"bound": bound}
    fields |= {"status": Status.SATISFIABLE, "stage": best.stage, "values": best.values}
    if best.settled:  # Otherwise an error that has cut the search short stands beside the solution.
        fields["error"] = None
    if best.objective is None:
        return fields | {"reason": None}
    if best.optimal:
        reason = f"{'no fewer colors will do' if graph.is_graph else 'no cost is better'}: {best.proof}"
    elif best.on_target:
        reason = "the target is reached"
    elif best.final:
        reason = "no cost is better, as far as the weights can be told apart once they are rounded"
    return fields | {
        "colors": best.cost if graph.is_graph else None,
        "cost": cost,
        "bound": bound,
        "optimal": best.optimal,
        "reason": reason or "cut short by an error",
    }


def counted(outcome: Fields, context: Context, began: float, read: float, check_seconds: float) -> Result:
    """With the monitor's counts. The search `began`, and had `read` its input, at these times."""
    monitor, ended = context.monitor, time.perf_counter()
    searching, work = monitor.searching_since or ended, sum(row.share for row in monitor.efforts.values())
    rows = [row._replace(share=row.share / (work or 1)) for row in monitor.efforts.values()]
    rows.sort(key=lambda row: -row.share)
    # Presolve has all the time in which no subsolver had a turn, as between the portfolios of one search.
    presolve = max(0, ended - read - monitor.turn_seconds)
    outcome = outcome | {"warnings": (*outcome.get("warnings", ()), *monitor.warnings)}
    return Result(
        **outcome,
        method=context.options.method,
        seed=context.options.seed,
        device=monitor.device,
        attempts=monitor.attempts,
        iterations=monitor.iterations,
        last_iterations=monitor.last_iterations,
        seconds=ended - began,
        search_seconds=ended - searching,
        violated=monitor.fewest if outcome["status"] is Status.UNSATISFIED else None,
        trace=tuple(_joined(slices) for slices in monitor.traces or [] if slices),
        statistics=Statistics(tuple(rows), read - began, presolve, check_seconds, monitor.structure),
    )


def _joined(slices: list[Trace]) -> Trace:
    stages, attempts, *columns = zip(*slices, strict=True)
    return Trace(stages[0], attempts[0], *map(np.concatenate, columns))
