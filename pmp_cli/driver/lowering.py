"""From a factor graph to the propagated problem that suits what it contains."""

from __future__ import annotations

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Bools, Int32s
from pmp_cli.errors import InputError, Refuted
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.edges import Edges
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Choices, Coloring, Formula, Problem


def edges_of(graph: FactorGraph) -> Int32s | None:
    """The edges, if the factor graph is a plain graph."""
    only = graph.constraints[0] if len(graph.constraints) == 1 else None
    return only.ends if graph.is_graph and isinstance(only, Edges) else None


def color_lists(graph: FactorGraph, colors: int) -> Bools:
    """[vertex, color − 1]: whether the vertex may take that color."""
    limits.MESSAGE_SIZE.check((graph.variables + graph.kinds[Edges.kind]) * colors)
    lists = np.zeros((len(graph.domains.sets), colors), bool)
    for row, values in zip(lists, graph.domains.sets, strict=True):
        row[values[values <= colors] - 1] = True
    return lists[graph.domains.which]


def _direct(graph: FactorGraph) -> Problem | None:
    """The flat arrays of a DIMACS file need no lowering."""
    if (ends := edges_of(graph)) is not None:
        if graph.colors is None:
            raise InputError("a graph needs a number of colors here", graph.file)
        lists = color_lists(graph, graph.colors)
        choices = Choices.uniform(graph.variables, np.arange(1, graph.colors + 1))
        return Coloring(choices.narrowed(lists), graph.colors, ends)
    clauses, others = next(iter(graph.constraints), None), graph.constraints[1:]
    if not isinstance(clauses, Clauses) or any(values.tolist() != [0, 1] for values in graph.domains.sets):
        return None
    if not others:
        return Formula(Choices.uniform(graph.variables, np.arange(2)), clauses.starts, clauses.literals)
    from pmp_cli.model.xors import Xors
    from pmp_cli.sat.xors import with_xors

    only = others[0] if len(others) == 1 else None
    return with_xors(clauses, only, graph.variables) if isinstance(only, Xors) else None


def lower(graph: FactorGraph, general: bool = False) -> Problem:
    """Lower and propagate, keeping every solution. With `general`, always lower to a network.

    Raises `Refuted` if that shows that there is no solution.
    """
    problem = _direct(graph)
    if not graph.domains.sizes.all():
        raise Refuted("a variable has no value to take")
    if problem is None or general:
        from pmp_cli.csp.presolve import lower as lower_constraints

        problem = lower_constraints(graph, specialize=not general)
    if isinstance(problem, Formula):
        from pmp_cli.sat.presolve import propagate as propagate_clauses

        return propagate_clauses(problem, problem.choices.allowed)[0]
    if isinstance(problem, Coloring):
        from pmp_cli.coloring.presolve import propagate as propagate_colors

        return propagate_colors(problem, problem.choices.allowed)[0]
    return problem
