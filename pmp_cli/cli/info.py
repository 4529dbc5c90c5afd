"""`pmp info`."""

from __future__ import annotations

import json
from typing import Any

import click

from pmp_cli.cli import parameters
from pmp_cli.cli.printing import print_lines, warn
from pmp_cli.driver.costs import sweep_costs
from pmp_cli.driver.lowering import lower
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.formats.paths import read_path
from pmp_cli.formats.table import Reading, format_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import LiteralNotation
from pmp_cli.model.objective import Objective, SoftClauses
from pmp_cli.model.problems import Formula

EXAMPLES = """\b
Examples:
  pmp info problem.xml
  pmp info graph.col -k 5 --format json
"""


@click.command("info", epilog=EXAMPLES, short_help="Describe an instance.")
@click.argument("file", type=parameters.PATH, required=False)
@parameters.search_options("colors", colors="Estimate the costs for a graph with this many colors.")
@parameters.format_option("text", "json")
@parameters.input_options
def command(file: str | None, colors: int | None, answer_format: str, reading: Reading) -> None:
    """Print the format, sizes, constraint kinds and structure of FILE, and the cost of a sweep."""
    path = parameters.piped_input("a FILE") if file is None else file
    graph = read_path(path, reading.for_colors(colors))
    for warning in graph.warnings:
        warn(str(graph.file), warning)
    facts = _facts(graph, colors if graph.is_graph else None)
    print_lines([json.dumps(facts)] if answer_format == "json" else _lines(facts, graph))


def _facts(graph: FactorGraph, colors: int | None) -> dict[str, Any]:
    kinds = graph.kinds
    sizes = (graph if colors is None else graph.with_colors(colors)).domains.sizes
    bounded = len(sizes) > 0 and (not graph.is_graph or colors is not None)
    costs, note, structure = None, None, None
    try:
        costs = sweep_costs(graph, colors)
        if isinstance(graph.objective, SoftClauses):
            costs, note = None, "the cost of a sweep is not estimated for soft clauses"
        if graph.format == "qubo":
            costs, note = None, "a QUBO is annealed without messages"
        if isinstance(graph.notation, LiteralNotation):
            structure = _structure(graph)
    except Refuted as proof:
        note = f"unsatisfiable: {proof}"
    except UnsupportedError as error:
        note = f"unsupported: {error.cause}"
    return {
        "file": graph.file,
        "format": graph.format,
        "variables": graph.variables,
        "constraints": kinds.total(),
        "density": kinds.total() * (2 if graph.is_graph else 1) / max(graph.variables, 1),
        "smallest_domain": int(sizes.min()) if bounded else None,
        "largest_domain": int(sizes.max()) if bounded else None,
        "kinds": dict(kinds.most_common()),
        "objective": _objective(graph.objective),
        "projection": None if graph.projection is None else len(graph.projection),
        "structure": structure,
        "sweep_seconds": costs,
        "note": note,
        "warnings": graph.warnings,
    }


def _structure(graph: FactorGraph) -> str | None:
    """What the clauses encode."""
    from pmp_cli.maxsat.pairwise import describe_pairs, is_pairwise
    from pmp_cli.maxsat.presolve import weighted_formula
    from pmp_cli.sat.recovery.problems import describe

    if isinstance(graph.objective, SoftClauses):
        weighted = weighted_formula(graph, graph.objective, simplified=False)
        return describe_pairs(weighted) if is_pairwise(weighted) else describe(weighted.hard)
    formula = lower(graph)
    assert isinstance(formula, Formula)
    return describe(formula)


def _objective(objective: Objective | None) -> dict[str, Any] | None:
    if objective is None:
        return None
    facts = {"kind": objective.kind, "maximize": objective.maximize}
    if isinstance(objective, SoftClauses):
        facts |= {"clauses": objective.clauses.count, "total_weight": sum(objective.weights.tolist())}
    return facts


def _lines(facts: dict[str, Any], graph: FactorGraph) -> list[str]:
    clausal = isinstance(graph.notation, LiteralNotation)
    unit = "mean degree" if graph.is_graph else f"{'clauses' if clausal else 'constraints'} per variable"
    rows = [
        ("file", facts["file"]),
        ("format", format_of(graph.notation).titles[graph.format]),
        ("variables", facts["variables"]),
        ("constraints", facts["constraints"]),
        *((f"  {kind}", count) for kind, count in facts["kinds"].items()),
        ("density", f"{facts['density']:.4g} ({unit})"),
    ]
    if (objective := facts["objective"]) and not graph.is_graph:
        goal = f"{'maximize' if objective['maximize'] else 'minimize'} ({objective['kind']})"
        rows.append(("objective", goal))
        if "clauses" in objective:
            rows += [("  soft clauses", objective["clauses"]), ("  total weight", objective["total_weight"])]
    if facts["projection"] is not None:
        rows.append(("projection", f"{facts['projection']} variables"))
    low, high = facts["smallest_domain"], facts["largest_domain"]
    if low is not None:
        rows.append(("domain size", low if low == high else f"{low} to {high}"))
    if facts["structure"]:
        rows.append(("structure", facts["structure"]))
    if facts["sweep_seconds"] is None:
        rows.append(("note", facts["note"]))
    else:
        rows.append(("cost per sweep", "(estimated)"))
        rows += [(f"  {method}", _duration(seconds)) for method, seconds in facts["sweep_seconds"].items()]
    width = max(len(label) for label, _ in rows)
    return [f"{label:{width}}  {value}" for label, value in rows]


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return "past a limit"
    unit, scale = ("s", 1.0) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.9995e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"
