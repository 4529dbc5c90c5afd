"""Marginals of a factor graph, keyed as its file names them."""

from __future__ import annotations

from dataclasses import replace

from pmp_cli import limits
from pmp_cli.arrays import Floats
from pmp_cli.driver.counts import TOO_LARGE
from pmp_cli.driver.inference import SWEEPS, Inference
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.errors import NoEstimate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Choices
from pmp_cli.passing.inference import fixed_point, gibbs
from pmp_cli.result import Marginals

METHODS = ("auto", "exact", "bp", "sp", "gibbs")
GIBBS_SWEEPS = 10_000


def marginals(inference: Inference, method: str) -> Marginals:
    graph, run = inference.graph, inference.run
    limits.MESSAGE_SIZE.check(int(graph.domains.sizes.sum()))
    if method in ("auto", "exact"):
        if exact := inference.exact(insist=method == "exact"):
            return Marginals(exact.method, True, 0, _table(graph, *exact.beliefs()), exact=True)
        if method == "exact":
            raise NoEstimate(TOO_LARGE)
        estimate = inference.estimate()
        assert inference.problem is not None
        return Marginals(
            "bp", True, run.iterations, _table(graph, inference.problem.choices, estimate.beliefs)
        )

    lowered = lower(graph, general=method == "sp" and run.options.parisi > 0)
    if method == "gibbs":
        estimate = gibbs(backend_for(lowered), run, run.options.iterations or GIBBS_SWEEPS)
    else:
        estimate = fixed_point(backend_for(lowered), run, method == "sp", run.options.iterations or SWEEPS)
    table = _table(graph, lowered.choices, estimate.beliefs)
    found = Marginals(method, estimate.converged, run.iterations, table)
    if method == "sp" and estimate.converged and graph.variables:
        from pmp_cli.counting.bethe import bethe

        if clusters := bethe(estimate.engine):
            return replace(found, complexity=clusters.entropy / graph.variables, frozen=clusters.frozen)
    return found


def _table(graph: FactorGraph, choices: Choices, beliefs: Floats) -> dict[str, dict[str, float]]:
    offsets, values, shares = choices.offsets.tolist(), choices.values.tolist(), beliefs.tolist()
    notation, table = graph.notation, {}
    for variable in range(graph.variables):
        known = {
            values[at]: shares[at] for at in range(offsets[variable], offsets[variable + 1]) if shares[at]
        }
        table[notation.variable(variable)] = {
            str(notation.value(variable, value)): known.get(value, 0.0)
            for value in graph.domains[variable].tolist()
        }
    return table
