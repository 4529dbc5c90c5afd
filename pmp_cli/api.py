"""The public functions. They share no state, so threads may call them at once."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pmp_cli import limits
from pmp_cli.engines.backends import backend_for
from pmp_cli.engines.interface import Messages
from pmp_cli.errors import InputError, PmpError, Refuted, UnsupportedError
from pmp_cli.formats import read
from pmp_cli.methods.dispatcher import Solution, prepare, search
from pmp_cli.methods.run import Run
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.problems import Problem
from pmp_cli.options import Options
from pmp_cli.presolve.lowering import edges_of, lower
from pmp_cli.result import Marginals, Progress, Result, Status, Trace
from pmp_cli.stopping import Cancel, Stopped, stop_when

Source: TypeAlias = "FactorGraph | str | os.PathLike[str]"

REPEATS = (
    30  # `solutions` gives up after this many runs in a row, plus ten for each solution, find nothing new.
)


def _graph(problem: Source, colors: int | None) -> FactorGraph:
    graph = problem if isinstance(problem, FactorGraph) else read(problem)
    if colors is None:
        return graph
    if graph.format != "col":
        return replace(graph, warnings=(*graph.warnings, "the number of colors is ignored: not a graph"))
    return graph.with_colors(colors)


def _joined(slices: list[Trace]) -> Trace:
    stages, attempts, *columns = zip(*slices, strict=True)
    return Trace(stages[0], attempts[0], *map(np.concatenate, columns))


class _Solver:
    """Searches on one problem, which is read and lowered once."""

    def __init__(self, problem: Source, options: Options, cancel: Cancel | None) -> None:
        self.source, self.options, self.cancel = problem, options, cancel
        self.file = problem.file if isinstance(problem, FactorGraph) else os.fspath(problem)
        self.graph: FactorGraph | None = None
        self.problem: Problem | None = None
        self.deadline = None if options.timeout is None else time.monotonic() + options.timeout

    def _improvements(self, graph: FactorGraph, run: Run, first: bool) -> Iterator[Solution]:
        ends, run.colors = edges_of(graph), graph.colors
        if ends is not None:
            from pmp_cli.methods.fewest_colors import descend, greedy

            if graph.colors is None:
                yield from descend(graph, ends, run)
                return
            if first and self.options.method == "auto" and (solution := greedy(graph, ends)):
                yield solution
                return
        self.problem = self.problem or prepare(graph, run)
        if solution := search(graph, self.problem, run, keep_all=not first):
            yield solution

    def solve(self, run: Run, first: bool = True) -> Result:
        began, best = time.perf_counter(), None
        outcome = Result(Status.UNSATISFIED, reason="out of attempts")
        try:
            with stop_when(self.deadline and self.deadline - time.monotonic(), self.cancel):
                self.graph = self.graph or _graph(self.source, self.options.colors)
                for solution in self._improvements(self.graph, run, first):
                    if fault := next(self.graph.violations(solution.values), None):
                        raise AssertionError(f"{solution.stage} gave a false solution: {fault}")
                    best = solution
        except Stopped as stop:
            outcome = Result(Status.UNSATISFIED, reason=str(stop))
        except Refuted as proof:
            outcome = Result(Status.UNSATISFIABLE, stage="presolve", reason=str(proof))
        except UnsupportedError as refusal:
            refusal.file = refusal.file or self.file
            outcome = Result(Status.UNSUPPORTED, error=str(refusal))
        if self.graph is not None:
            graph = self.graph
            outcome = replace(outcome, notation=graph.notation, colors=graph.colors, warnings=graph.warnings)
            if best is not None:
                outcome = self._solved(outcome, best, graph.format == "col" and graph.colors is None)
        ended = time.perf_counter()
        return replace(
            outcome,
            file=self.file,
            method=self.options.method,
            seed=self.options.seed,
            attempts=run.attempts,
            iterations=run.iterations,
            last_iterations=run.last_iterations,
            seconds=ended - began,
            search_seconds=ended - (run.searching_since or ended),
            trace=tuple(_joined(slices) for slices in run.traces or [] if slices),
        )

    @staticmethod
    def _solved(outcome: Result, best: Solution, minimized: bool) -> Result:
        """For a graph colored with as few colors as could be found, the reason says why that was all."""
        solved = replace(outcome, status=Status.SATISFIABLE, stage=best.stage, values=best.values, error=None)
        if not minimized:
            return replace(solved, reason=None)
        proved = outcome.status is Status.UNSATISFIABLE
        reason = f"no fewer colors will do: {outcome.reason}" if proved else outcome.reason or outcome.error
        return replace(solved, colors=int(best.values.max(initial=0)), reason=reason)


def solve(
    problem: Source,
    method: str = "auto",
    *,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    trace: bool = False,
    **options: Any,
) -> Result:
    """Search for a solution, and check it against the constraints as they were given.

    `options` are the fields of `Options`. `progress` is called in this thread every few tens of milliseconds.
    Setting `cancel`, a `threading.Event` say, ends the search as a timeout does. With `trace`, the result
    records every perturbed sweep. Raises `InputError` for a damaged file or a bad option.
    """
    return next(solutions(problem, 1, method, progress=progress, cancel=cancel, trace=trace, **options))


def solutions(
    problem: Source,
    count: int,
    method: str = "auto",
    *,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    trace: bool = False,
    **options: Any,
) -> Iterator[Result]:
    """Yield up to `count` distinct solutions from independent runs, or one result that says why none came.

    They are not uniform samples, and getting fewer than `count` does not show that no more exist.
    """
    if count < 1:
        raise InputError(f"the number of solutions must be at least 1, not {count}")
    solver = _Solver(problem, Options(method=method, **options), cancel)
    new_run = partial(Run, solver.options, progress=progress, trace=trace)
    result = solver.solve(new_run())
    yield result
    if result.values is None or solver.graph is None:
        return
    if result.colors and solver.graph.colors is None:
        solver.graph = solver.graph.with_colors(result.colors)
    seen, runs, repeats = {result.values.tobytes()}, 0, 0
    while len(seen) < count and repeats < REPEATS + 10 * len(seen):
        runs, repeats = runs + 1, repeats + 1
        result = solver.solve(new_run(f"#{runs}"), first=False)
        if result.values is None:
            return
        if result.values.tobytes() not in seen:
            seen.add(result.values.tobytes())
            repeats = 0
            yield result


def marginals(
    problem: Source,
    method: str = "bp",
    *,
    colors: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    epsilon: float = 0.001,
    parisi: float = 0.0,
) -> Marginals:
    """Estimate every variable's marginal by "bp", "sp" or "gibbs".

    `iterations` caps the sweeps of BP and SP (default 1000), and is the number of Gibbs sweeps (default
    10,000). Raises `Refuted` if propagation shows that there is no solution to take marginals over.
    """
    from pmp_cli.methods.inference import fixed_point, gibbs

    method = method.lower()
    if method not in ("bp", "sp", "gibbs"):
        raise InputError(f"method must be one of bp, sp, gibbs, not {method!r}")
    run = Run(Options(colors=colors, seed=seed, iterations=iterations, epsilon=epsilon, parisi=parisi))
    graph = _graph(problem, colors)
    try:
        limits.MESSAGE_SIZE.check(
            int(graph.domains.sizes.sum()) if graph.colors or graph.format != "col" else 0
        )
        lowered = lower(graph, general=method == "sp" and parisi > 0)
        if method == "gibbs":
            estimate = gibbs(backend_for(lowered), run, iterations or 10_000)
        else:
            estimate = fixed_point(backend_for(lowered), run, method == "sp", iterations or 1000)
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


def sweep_costs(graph: FactorGraph, colors: int | None = None) -> dict[str, float]:
    """Estimated seconds for a sweep of "bp" and of "sp", infinite where it would be refused.

    A graph without a number of colors is costed at that of a greedy coloring.
    """
    graph = _graph(graph, colors)
    if (ends := edges_of(graph)) is not None and graph.colors is None:
        from pmp_cli.methods.fewest_colors import ample_colors, greedy

        solution = greedy(graph, ends)
        graph = graph.with_colors(
            int(solution.values.max(initial=1)) if solution else ample_colors(graph, ends)
        )
    backend = backend_for(lower(graph))
    survey = backend.cost(Messages(survey=True))
    return {
        "bp": backend.cost(Messages(sharp=True)) * 1e-9,
        "sp": survey * 1e-9 if survey <= limits.SURVEY_COST.value else math.inf,
    }
