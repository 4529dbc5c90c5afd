"""The public functions. They share no state, so threads may call them at once."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pmp_cli.driver.inputs import Source, file_of
from pmp_cli.driver.solving import Driver
from pmp_cli.errors import InputError, NoEstimate, PmpError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Options, Spec
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.result import Block, Count, Marginals, Progress, Result
from pmp_cli.stopping import Cancel, Stopped, stop_when

if TYPE_CHECKING:
    from pmp_cli.driver.enumeration import Solutions
    from pmp_cli.driver.proofs import ProofTarget

INFERENCE_OPTIONS = ("colors", "coloring", "problem", "seed", "timeout", "jobs")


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


def _chosen(method: str, methods: tuple[str, ...]) -> str:
    return str(Spec(str, "", methods).validate("method", method))


def _inference_options(given: dict[str, Any]) -> Options:
    if unknown := [name for name in given if name not in INFERENCE_OPTIONS]:
        raise TypeError(f"the options here are {', '.join(INFERENCE_OPTIONS)}, not {unknown[0]}")
    return Options(**given)


def _warned_of(graph: FactorGraph) -> FactorGraph:
    for warning in graph.warnings:
        warnings.warn(warning, RuntimeWarning, stacklevel=3)
    return graph


def marginals(
    source: Source = None,
    method: str = "auto",
    *,
    problem: Source = None,
    colors: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    epsilon: float = 0.001,
    parisi: float = 0.0,
    timeout: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
) -> Marginals:
    """How often each variable takes each value in the solutions: by "auto", "exact", "bp", "sp" or "gibbs".

    "auto" is exact where that is affordable, and else BP. It raises `NoEstimate` if that would be worthless,
    as does any method that is stopped. `iterations` caps the sweeps of BP and SP (default 1000), and is the
    number of Gibbs sweeps (default 10,000). Raises `Refuted` if there is no solution to take marginals over.
    """
    from pmp_cli.driver import marginals
    from pmp_cli.driver.inference import Inference, constraints_of

    source, options = _posed(source, problem, {"timeout": timeout})
    method = _chosen(method, marginals.METHODS)
    chosen = Options(
        colors=colors, seed=seed, iterations=iterations, epsilon=epsilon, parisi=parisi, **options
    )
    try:
        with stop_when(chosen.timeout, cancel):
            graph = replace(_warned_of(constraints_of(source, chosen)), projection=None)
            return marginals.marginals(Inference(graph, chosen, partial(Monitor, progress)), method)
    except Stopped as stop:
        raise NoEstimate(str(stop), file_of(source)) from None
    except PmpError as error:
        error.file = error.file or file_of(source)
        raise


def count(
    source: Source,
    method: str = "auto",
    *,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Count:
    """The number of solutions, or of their projections: by "auto", "exact" or "bp".

    "auto" is exact where that is affordable. Otherwise it gives BP's estimate, or says why there is none.
    """
    from pmp_cli.driver import counts
    from pmp_cli.driver.inference import Inference, constraints_of

    method, chosen = _chosen(method, counts.METHODS), _inference_options(options)
    try:
        with stop_when(chosen.timeout, cancel):
            graph = _warned_of(constraints_of(source, chosen))
            return counts.count(Inference(graph, chosen, partial(Monitor, progress), only_count=True), method)
    except Stopped as stop:
        return Count(None, None, None, reason=str(stop))


def sample(
    source: Source,
    n: int = 1,
    *,
    progress: Callable[[Progress], object] | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Solutions:
    """Iterate over `n` independent solutions, which may repeat, or over one result that says why none came.

    Each says whether it is `uniform`. Fewer come if time runs out.
    """
    from pmp_cli.driver.enumeration import Solutions
    from pmp_cli.driver.sampling import samples

    if n < 1:
        raise InputError(f"the number of samples must be at least 1, not {n}")
    return Solutions(samples(source, n, _inference_options(options), partial(Monitor, progress), cancel))
