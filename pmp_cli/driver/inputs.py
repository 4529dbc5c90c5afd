"""From what a caller passes to the factor graph that is meant."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import read
from pmp_cli.formats.assembly import as_maxsat
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import Objective, UnsupportedObjective
from pmp_cli.options import Options

Source: TypeAlias = "FactorGraph | str | os.PathLike[str] | Any"


def file_of(problem: Source) -> str | None:
    if isinstance(problem, str | os.PathLike):
        return str(os.fspath(problem))
    return problem.file if isinstance(problem, FactorGraph) else None


def graph_of(
    problem: Source, colors: int | None, coloring: str | None = None, posed: str | None = None
) -> FactorGraph:
    """`posed` is the option `problem`."""
    if isinstance(problem, FactorGraph):
        graph = problem
    elif isinstance(problem, str | os.PathLike):
        graph = read(problem, prefer_graph=colors is not None, coloring=coloring, problem=posed)
    else:
        from pmp_cli.formats.memory import as_factor_graph

        graph = as_factor_graph(problem, coloring, posed)
    if posed is not None:
        from pmp_cli.formats import graph_problems

        graph = graph_problems.restated(graph, posed)
    if coloring is not None:
        from pmp_cli.formats.colorings import restated

        graph = restated(graph, coloring)
    if colors is None:
        return graph
    if not graph.is_graph:
        return warned(graph, "the number of colors is ignored: not a graph")
    return graph.with_colors(colors)


def warned(graph: FactorGraph, warning: str) -> FactorGraph:
    return replace(graph, warnings=(*graph.warnings, warning))


def clauses_of(graph: FactorGraph) -> Clauses | None:
    """The hard clauses, if the factor graph is a formula."""
    first = graph.constraints[0] if graph.constraints else None
    return first if isinstance(first, Clauses) else None


def follows_objective(graph: FactorGraph, options: Options, counting: bool = False) -> bool:
    """Whether the file's own objective counts. One who is `counting` XCSP solutions wants any that hold."""
    if graph.objective is None or graph.is_graph:
        return graph.is_graph and graph.colors is None
    if options.optimize is not None:
        return options.optimize
    return graph.objective.implied or not counting


def with_objective(
    graph: FactorGraph, options: Options, counting: bool = False
) -> tuple[FactorGraph, Objective | None]:
    """The objective to follow, if any. To optimize a plain formula is to make all its clauses soft."""
    objective = graph.objective if follows_objective(graph, options, counting) else None
    if isinstance(objective, UnsupportedObjective):
        raise UnsupportedError(
            f"{objective.cause}; --no-optimize solves the constraints", line=objective.line
        )
    if objective is None and (options.optimize or options.optima):
        if options.optimize and (soft := as_maxsat(graph)) is not None:
            return soft, soft.objective
        why = "the number of colors is given" if graph.is_graph else "the file has no objective"
        if options.optima:
            other = "" if clauses_of(graph) is None else ", or --optimize to take it as MaxSAT"
            raise InputError(f"there are no optima, since {why}; use --solutions{other}", graph.file)
        return warned(graph, f"there is nothing to optimize: {why}"), None
    if objective is None and options.target is not None:
        return warned(graph, "the target is ignored: nothing is optimized"), None
    if options.optima and hasattr(objective, "qubo"):
        from pmp_cli.quadratic.clauses import for_optima

        graph = for_optima(graph)
        return graph, graph.objective
    return graph, objective


def assuming(graph: FactorGraph, assumptions: tuple[int, ...]) -> FactorGraph:
    """The formula with a unit clause for each assumption."""
    if not assumptions:
        return graph
    if clauses_of(graph) is None:
        raise InputError("assumptions apply to CNF only", graph.file)
    if abs(farthest := max(assumptions, key=abs)) > graph.variables:
        raise InputError(f"the assumption {farthest} is beyond the {graph.variables} variables", graph.file)
    return with_clauses(graph, np.array(assumptions)[:, None])


def with_clauses(graph: FactorGraph, rows: Int64s) -> FactorGraph:
    """The formula with a further hard clause for each row."""
    clauses = clauses_of(graph)
    assert clauses is not None
    starts = np.append(clauses.starts, clauses.starts[-1] + rows.shape[1] * np.arange(1, len(rows) + 1))
    literals = np.append(clauses.literals, rows.astype(np.int32))
    return replace(graph, constraints=[Clauses(starts, literals), *graph.constraints[1:]])
