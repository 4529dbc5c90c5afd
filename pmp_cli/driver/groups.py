"""What is known without search of a coloring of edges, of columns or at distance 2."""

from __future__ import annotations

import numpy as np

from pmp_cli.coloring.edges import color_edges, densest_component
from pmp_cli.coloring.presolve import first_fit
from pmp_cli.errors import Refuted
from pmp_cli.formats.colorings import EdgeNotation
from pmp_cli.kernels.coloring.graph import Graph
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.groups import Groups
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report

PROOFS = {
    "edges": "{} edges meet at one vertex",
    "distance-2": "a vertex and its neighbors are {} together",
    "columns": "a row has {} entries",
}


def begin(best: Incumbent, greedily: bool) -> None:
    """Give the incumbent a bound and, if it has an objective or `greedily`, a first coloring."""
    graph, groups = best.graph, best.graph.constraints[0]
    assert isinstance(groups, Groups)
    groups.require_buildable()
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
        first = _first_coloring(graph, groups)
        if first.values is not None and graph.domains.contain(first.values).all():
            best.accept(first)


def _first_coloring(graph: FactorGraph, groups: Groups) -> Report:
    """In their own order, the columns of a banded matrix take no more colors than the band is wide."""
    if isinstance(graph.notation, EdgeNotation):
        return Report("misra-gries", values=color_edges(graph.notation.ends) + 1)
    colors = np.arange(graph.variables, dtype=np.int32)
    if groups.sizes.max(initial=0) < graph.variables:
        colors = first_fit(Graph(groups.ends, graph.variables), colors)
    return Report("greedy", values=colors + np.int64(1))
