"""What a sweep would cost, without running one."""

from __future__ import annotations

from pmp_cli import limits
from pmp_cli.catalog import METHODS
from pmp_cli.coloring.greedy import ample_colors, greedy
from pmp_cli.driver.inputs import graph_of
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.model.edges import edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Formula
from pmp_cli.portfolio.engines import Messages


def sweep_costs(graph: FactorGraph, colors: int | None = None) -> dict[str, float | None]:
    """Estimated seconds for a sweep of each method that takes this kind of problem; None past a limit.

    A graph without a number of colors is costed at that of a greedy coloring.
    """
    graph = graph_of(graph, colors)
    if (ends := edges_of(graph)) is not None and graph.colors is None:
        first = greedy(graph, ends)
        values = None if first is None else first.values
        graph = graph.with_colors(ample_colors(graph, ends) if values is None else int(values.max(initial=1)))
    backend = backend_for(problem := lower(graph))
    survey = backend.cost(Messages(survey=True))
    by_messages = {
        "bp": backend.cost(Messages(low_floor=True)) * 1e-9,
        "sp": survey * 1e-9 if survey <= limits.SURVEY_COST.value else None,
    }
    return {
        name: seconds
        for messages, seconds in by_messages.items()
        for name, method in METHODS.items()
        if method.messages == messages and (name != "bsp" or isinstance(problem, Formula))
    }
