"""Run the chosen method on a factor graph."""

from __future__ import annotations

from typing import NamedTuple

from pmp_cli.arrays import Int64s
from pmp_cli.engines.backends import backend_for
from pmp_cli.engines.interface import Backend
from pmp_cli.methods.auto import auto
from pmp_cli.methods.perturbed import perturbed
from pmp_cli.methods.run import Found, Run
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.presolve.lowering import lower
from pmp_cli.presolve.simplification import simplify


class Solution(NamedTuple):
    """Values for the factor graph's variables, not yet checked."""

    values: Int64s
    stage: str


def _run_method(problem: Problem, backend: Backend, run: Run) -> Found | None:
    method = run.options.method
    if method == "auto":
        return auto(problem, backend, run)
    if method in ("pbp", "psp"):
        return perturbed(backend, run, survey=method == "psp")
    from pmp_cli.methods.decimation import decimation

    return decimation(problem, backend, run)


def _use_cores(problem: Problem, run: Run) -> Found | None:
    backend, jobs = backend_for(problem), run.options.jobs
    run.threads = jobs if backend.shares_sweeps and "-dec" not in run.options.method else 1
    if run.threads == jobs:
        return _run_method(problem, backend, run)
    from pmp_cli.methods.race import race

    return race(lambda line: _run_method(problem, backend, line), run, jobs)


def prepare(graph: FactorGraph, run: Run) -> Problem:
    """Lower the graph. The vector kernels pass SP(0) only, so another m needs the general engine."""
    return lower(graph, general=run.options.parisi > 0 and run.options.method not in ("pbp", "bp-dec"))


def search(graph: FactorGraph, problem: Problem, run: Run, keep_all: bool = False) -> Solution | None:
    """Look for a solution of the graph's `problem`; with `keep_all`, by steps that rule none out."""
    if run.options.method == "auto" and not keep_all:
        core, complete = simplify(problem)
        found = _use_cores(core, run)
        if found is not None:
            empty = isinstance(core, Formula | Coloring) and core.constraints == 0
            found = Found(complete(found.sample), "simplification" if empty else found.stage)
    else:
        found = _use_cores(problem, run)
    return found and Solution(problem.choices.values_of(found.sample)[: graph.variables], found.stage)
