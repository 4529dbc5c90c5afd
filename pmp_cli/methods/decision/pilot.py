"""A pilot run: the short attempts that forecast T, made on a small random problem with the same degrees.

On a large problem that is locally a tree, the share of constraints that an attempt leaves violated depends on
the degrees alone. A pilot run only chooses T: none of its messages or values reach the problem itself.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Generator
from typing import Any, NamedTuple, TypeVar, cast

from pmp_cli.engines.backends import backend_for
from pmp_cli.engines.interface import Annealer, Stream
from pmp_cli.methods.annealing import REINFORCED, STREAMED, Linear
from pmp_cli.methods.decision.finishing import finish
from pmp_cli.methods.decision.problem import Decision
from pmp_cli.methods.lengths import Outcome, next_length, trusted_length
from pmp_cli.methods.perturbed import Perturbed, messages_for
from pmp_cli.methods.run import Run
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.presolve.rewiring import rewired
from pmp_cli.process.sharing import shared_map, using_threads
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

T = TypeVar("T")


@tuning
class Tuning:
    """Chosen on the largest random families of docs/benchmarks.md."""

    scale: int = 10  # How many times smaller its problem is.
    least_violated: int = 20  # A lower count varies too much by chance.
    walk_work: float = 0.5  # A factor for its finisher, whose steps are cheaper in a smaller problem.


TUNING = Tuning()


class Start(NamedTuple):
    """The first attempt on the problem itself, and what stands for the one before."""

    sweeps: float
    last: Outcome | None = None
    annealing: Linear | None = None


def with_pilot(
    build: Callable[[], Perturbed[Any]], decision: Decision, run: Run, stream: Stream | None
) -> tuple[Perturbed[Any], float, Outcome | None]:
    """Build the method, and meanwhile find its first T. Also return the outcome that led to that."""
    unseen = copy.copy(run)
    unseen.copy, unseen.traces, unseen.threads, unseen.turn_end = 1, None, 1, math.inf
    steps: list[Callable[[], Any]] = [lambda: _start(decision, unseen, stream), build]
    with using_threads(run.threads):
        start, method = shared_map(lambda step: step(), steps)
    run.work, method.annealing = unseen.work, start.annealing
    return method, start.sweeps, start.last


def _start(decision: Decision, run: Run, stream: Stream | None) -> Start:
    """Without a forecast the problem starts as usual, in case it hides a planted solution."""
    start = usual = Start(run.schedule.iterations)
    if run.options.iterations is not None or run.options.attempts or decision.encoded:
        return usual
    if not (small := rewired(cast("Formula | Coloring", decision.problem), TUNING.scale, run.next_seed())):
        return usual
    backend, messages = backend_for(small), messages_for(run, decision.survey, squared=True, reinforced=True)
    engine: Annealer
    if stream:
        from pmp_cli.engines.stream import StreamEngine

        engine = StreamEngine(cast("Formula", small), backend.cost(messages), 1)
    else:
        engine = backend.engine(messages)
    method = Perturbed(engine, run, decision.survey, STREAMED if stream else REINFORCED)
    finisher, mendable = backend.finisher(), stream.mendable if stream else 0
    for _ in range(1 if stream else 2):
        _complete(method.attempt(sweeps := round(start.sweeps)))
        finisher.start(engine.sample(), run.next_seed())
        work = sweeps * engine.cost * method.settings.finisher_share * TUNING.walk_work
        if (violated := _complete(finish(finisher, run, work))) < TUNING.least_violated:
            return start
        last = Outcome(sweeps, violated * TUNING.scale)
        known = run.schedule, start.last, last, mendable, backend.mends_tail
        start = Start(next_length(*known), last, method.annealing)
    return start if trusted_length(*known) else usual


def _complete(steps: Generator[None, None, T]) -> T:
    try:
        while True:
            next(steps)
            checkpoint()
    except StopIteration as end:
        return cast("T", end.value)
