"""Marginals of a factor graph, keyed as its file names them."""

from __future__ import annotations

from pmp_cli import limits
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.errors import PmpError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Options
from pmp_cli.passing.inference import fixed_point, gibbs
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.run import Run
from pmp_cli.result import Marginals


def estimate_marginals(graph: FactorGraph, method: str, options: Options) -> Marginals:
    run, survey = Run(Context(options)), method == "sp"
    try:
        limits.MESSAGE_SIZE.check(int(graph.domains.sizes.sum()) if graph.colors or not graph.is_graph else 0)
        lowered = lower(graph, general=survey and options.parisi > 0)
        if method == "gibbs":
            estimate = gibbs(backend_for(lowered), run, options.iterations or 10_000)
        else:
            estimate = fixed_point(backend_for(lowered), run, survey, options.iterations or 1000)
    except PmpError as error:
        error.file = error.file or graph.file
        raise
    offsets, values = lowered.choices.offsets.tolist(), lowered.choices.values.tolist()
    beliefs, notation, table = estimate.beliefs.tolist(), graph.notation, {}
    for variable in range(graph.variables):
        known = {
            values[at]: beliefs[at] for at in range(offsets[variable], offsets[variable + 1]) if beliefs[at]
        }
        table[notation.variable(variable)] = {
            str(notation.value(variable, value)): known.get(value, 0.0)
            for value in graph.domains[variable].tolist()
        }
    return Marginals(method, estimate.converged, run.iterations, table)
