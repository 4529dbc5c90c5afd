"""What is known without search of a coloring of edges, of columns or at distance 2."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pmp_cli.coloring.edges import color_edges, densest_component
from pmp_cli.coloring.stencils import periodic_coloring
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.formats.colorings import EdgeNotation
from pmp_cli.model.edges import edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.groups import Groups
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.report import Report

PROOFS = {
    "edges": "{} edges meet at one vertex",
    "distance-2": "a vertex and its neighbors are {} together",
    "columns": "a row has {} entries",
    "rows": "a column has {} entries",
}


def begin(best: Incumbent, greedily: bool) -> None:
    """Give the incumbent a bound and, if it has an objective or `greedily`, a first coloring."""
    graph, groups = best.graph, best.graph.constraints[0]
    assert isinstance(groups, Groups)
    bound = int(groups.sizes.max(initial=0))
    proof = PROOFS[groups.coloring].format(bound)
    if isinstance(graph.notation, EdgeNotation) and graph.variables:
        needed, edges, most = densest_component(graph.notation.ends)
        if needed > bound:
            bound, proof = needed, f"no color can go to more than {most} of {edges} connected edges"
    if graph.colors is not None and bound > graph.colors:
        raise Refuted(proof)
    if best.objective is not None:
        best.accept(Report("presolve", bound=bound, proof=proof))
    if best.objective is not None or greedily:
        for first in _first_colorings(graph, groups):
            if first.values is not None and graph.domains.contain(first.values).all():
                best.accept(first)
            if best.settled:
                return


def can_search(best: Incumbent, monitor: Monitor) -> bool:
    """List the pairs that must differ. If they are too many, a coloring that is in hand is the answer."""
    try:
        return edges_of(best.graph) is not None
    except UnsupportedError as fault:
        if best.values is None:
            raise
        monitor.warn(f"no fewer colors were sought: {fault}")
        return False


def _first_colorings(graph: FactorGraph, groups: Groups) -> Iterator[Report]:
    if isinstance(graph.notation, EdgeNotation):
        yield Report("misra-gries", values=color_edges(graph.notation.ends) + 1)
        return
    order, largest = np.arange(graph.variables, dtype=np.int32), groups.sizes.max(initial=0)
    if largest == graph.variables:
        yield Report("greedy", values=order + np.int64(1))
        return
    # In their own order, the columns of a banded matrix take no more colors than the band is wide.
    in_order = groups.first_fit(order)
    yield Report("greedy", values=in_order + np.int64(1))

    if largest and (periodic := periodic_coloring(groups, graph.variables, int(in_order.max()))) is not None:
        values = periodic + np.int64(1)
        if groups.holds_in_all(values[None], graph.notation):
            yield Report("periodic", values=values)

    # A dense row needs no more colors than its own, if its columns come first.
    if largest * len(groups.sizes) > 2 * len(groups.members):
        is_later = np.ones(graph.variables, bool)
        is_later[groups.members[np.repeat(groups.sizes > largest // 2, groups.sizes)]] = False
        dense_first = order[np.argsort(is_later, kind="stable")]
        yield Report("greedy", values=groups.first_fit(dense_first) + np.int64(1))
