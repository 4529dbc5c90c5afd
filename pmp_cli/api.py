"""The public functions. They share no state, so threads may call them at once."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pmp_cli.driver.inputs import Source, graph_of
from pmp_cli.driver.solving import Driver
from pmp_cli.errors import InputError
from pmp_cli.options import Options
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.result import Block, Marginals, Progress, Result
from pmp_cli.stopping import Cancel

if TYPE_CHECKING:
    from pmp_cli.driver.enumeration import Solutions
    from pmp_cli.driver.proofs import ProofTarget


def _posed(source: Source, problem: Source, options: dict[str, Any]) -> tuple[Source, dict[str, Any]]:
    """`problem` says what to find in the source. Alone, it is the source."""
    return (problem, options) if source is None else (source, options | {"problem": problem})


def solve(
    source: Source = None,
    method: str = "auto",
    *,
    problem: Source = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    trace: bool = False,
    proof: ProofTarget | None = None,
    improved: Callable[[Result], object] | None = None,
    warned: Callable[[str], object] | None = None,
    **options: Any,
) -> Result:
    """Search for a solution, and check it against the constraints as they were given.

    `options` are the fields of `Options`. `progress` is called in this thread every few tens of milliseconds.
    Setting `cancel`, a `threading.Event` say, ends the search as a timeout does. With `trace`, the result
    records every perturbed sweep and each step of a descent. `proof`, a path or a binary file, gets a DRAT
    proof if a formula is refuted. `improved` is called with each better solution of a descent, and `warned`
    with each warning that arises during the search. Raises `InputError` for a damaged file or a bad option.

    With `optima`, the result's `optima` are all that were found, and `more_optima` says whether others exist.
    """
    source, options = _posed(source, problem, options)
    driver = Driver(source, Options(method=method, **options), cancel, proof, improved)
    if driver.options.optima is None:
        return driver.solve(Context(driver.options, Monitor(progress, trace, warned)))
    from pmp_cli.driver.optima import Optima

    found = tuple(Optima(driver, partial(Monitor, progress, trace, warned)).results(driver.options.optima))
    optima = tuple(result for result in found if result.optimal)
    more = optima[-1].more_optima if optima else None
    return replace(found[0], optima=optima, more_optima=more, error=found[-1].error)


def solutions(
    source: Source = None,
    count: int | None = None,
    method: str = "auto",
    *,
    problem: Source = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    trace: bool = False,
    proof: ProofTarget | None = None,
    improved: Callable[[Result], object] | None = None,
    warned: Callable[[str], object] | None = None,
    **options: Any,
) -> Solutions:
    """Iterate over up to `count` distinct solutions, or over one result that says why none came.

    They are not uniform samples. If fewer come, the iterator's `exhausted` says whether there are no more.
    If the search for a further one fails, the last result has no solution, and its `error` says why.
    `optima=N` takes the place of `count`, and asks for solutions of the best cost.
    """
    from pmp_cli.driver.enumeration import Enumeration, Solutions

    source, options = _posed(source, problem, options)

    def blocks() -> Generator[Block, None, bool]:
        driver = Driver(source, Options(method=method, **options), cancel, proof, improved, count is not None)
        monitors, optima = partial(Monitor, progress, trace, warned), driver.options.optima
        if optima is not None and count is None:
            from pmp_cli.driver.optima import Optima

            return (yield from Optima(driver, monitors).blocks(optima))
        if count is None or optima is not None:
            raise InputError("give either a number of solutions or optima")
        if count < 1:
            raise InputError(f"the number of solutions must be at least 1, not {count}")
        return (yield from Enumeration(driver, monitors).blocks(count))

    return Solutions(blocks())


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
    from pmp_cli.driver.marginals import estimate_marginals

    method = method.lower()
    if method not in ("bp", "sp", "gibbs"):
        raise InputError(f"method must be one of bp, sp, gibbs, not {method!r}")
    options = Options(colors=colors, seed=seed, iterations=iterations, epsilon=epsilon, parisi=parisi)
    graph = graph_of(problem, colors)
    for warning in graph.warnings:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    return estimate_marginals(graph, method, options)
