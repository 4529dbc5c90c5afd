"""A pilot run: the short attempts that forecast T, made on a small random problem with the same degrees.

On a large problem that is locally a tree, the share of constraints that an attempt leaves violated depends on
the degrees alone. A pilot run only chooses T: none of its messages or values reach the problem itself.

On a huge problem, the short attempts that lead to the forecast would take a third of the time. From about 3
million literals, `auto` makes them on a stand-in that is ten times smaller instead. It takes every tenth
variable in the order of degree, and joins their occurrences into new constraints at random. An attempt leaves
about the same share of those violated, so the problem itself can begin with the forecast T.

- A long forecast is less sure, so it takes the mean of up to three pilot runs.
- Only T and the opening γ carry over. The pilot run's sweeps are not shown, traced or counted in
  `iterations`.
- There is none with `-T` or `--attempts`, nor if the problem has short loops, or signs that lean toward a
  planted solution.
- If it gives no forecast, the problem begins with the usual short attempt.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Generator
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from pmp_cli.decision.finishing import finish
from pmp_cli.decision.problem import Decision
from pmp_cli.passing.annealing import Linear, reinforced_settings
from pmp_cli.passing.lengths import Outcome, trusted_length
from pmp_cli.passing.perturbed import Perturbed, messages_for
from pmp_cli.portfolio.engines import Candidate, Order
from pmp_cli.portfolio.run import Run
from pmp_cli.process.sharing import shared_map
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

T = TypeVar("T")


@tuning
class Tuning:
    """Chosen on the largest random families of docs/results."""

    scale: int = 10  # How many times smaller its problem is.
    least_violated: int = 20  # A lower count varies too much by chance.
    # Counts vary by about 8% from one small problem to the next, and a long forecast magnifies that. So it
    # gets one run for this many of its sweeps.
    sweeps_a_run: int = 200
    most_runs: int = 3
    # On a huge graph the last violations go far faster than forecast, and this part of the way is enough.
    reach: float = 0.7
    walk_work: float = 0.5  # A factor for its finisher, whose steps are cheaper in a smaller problem.


TUNING = Tuning()


class Start(NamedTuple):
    """The first attempt on the problem itself, and what stands for the one before."""

    sweeps: float
    last: Outcome | None = None
    annealing: Linear | None = None


def with_pilot(
    build: Callable[[], Perturbed[Any] | None], decision: Decision, run: Run, candidate: Candidate
) -> tuple[Perturbed[Any], float, Outcome | None]:
    """Build the method, and meanwhile find its first T. Also return the outcome that led to that."""
    unseen = copy.copy(run)
    unseen.copy, unseen.traces, unseen.threads, unseen.turn_end = 1, None, 1, math.inf
    steps: list[Callable[[], Any]] = [lambda: _start(decision, unseen, candidate), build]
    start, method = shared_map(lambda step: step(), steps)
    run.work, method.annealing = unseen.work, start.annealing
    return method, start.sweeps, start.last


def _start(decision: Decision, run: Run, candidate: Candidate) -> Start:
    """Without a forecast the problem starts as usual, in case it hides a planted solution."""
    schedule, mends_tail = run.schedule, decision.backend.mends_tail
    usual = Start(schedule.iterations)
    if run.options.iterations is not None or run.options.attempts or decision.encoded:
        return usual

    # A stream's first attempt gives a forecast by itself. Other engines need a second, longer one.
    lengths = [schedule.iterations]
    if candidate.order is not Order.CLAUSES:
        lengths.append(round(schedule.lengthened(schedule.iterations, 2)))

    start = usual
    counts: list[list[int]] = []  # [pilot run][attempt]: the violated constraints.
    while len(counts) < min(TUNING.most_runs, start.sweeps / TUNING.sweeps_a_run):
        violated, annealing = _attempts(decision, run, candidate, lengths)
        # If an attempt was too easy to go by, the problem itself begins with that one.
        if not violated:
            return Start(lengths[0])
        if len(violated) < len(lengths):
            return Start(lengths[1], Outcome(lengths[0], violated[0] * TUNING.scale))

        counts.append(violated)
        means = np.mean(counts, axis=0) * TUNING.scale
        last = Outcome(lengths[-1], round(means[-1]))
        earlier = Outcome(lengths[0], round(means[0])) if len(lengths) > 1 else None
        sweeps = trusted_length(schedule, earlier, last, candidate.finishable, mends_tail)
        if sweeps is None:
            return usual
        reach = 1 if mends_tail else TUNING.reach
        start = Start(last.sweeps + (sweeps - last.sweeps) * reach, last, annealing)
    return start


def _attempts(
    decision: Decision, run: Run, candidate: Candidate, lengths: list[int]
) -> tuple[list[int], Linear | None]:
    """What they leave violated on a new small problem, as long as that is enough to go by."""
    backend = decision.backend.stand_in(TUNING.scale, run.next_seed())
    if backend is None:
        return [], None
    messages = messages_for(run, decision.survey, squared=True, reinforced=True)
    engine = candidate.build(backend, messages)
    assert engine is not None  # Only an engine on a GPU can turn out not to suit.
    method = Perturbed(engine, run, decision.survey, reinforced_settings(candidate))
    finisher, counts = backend.finisher(), []
    for sweeps in lengths:
        _complete(method.attempt(sweeps))
        finisher.start(engine.sample(), run.next_seed())
        work = sweeps * engine.cost * method.settings.finisher_share * TUNING.walk_work
        if (violated := _complete(finish(finisher, run, work))) < TUNING.least_violated:
            break
        counts.append(violated)
    return counts, method.annealing


def _complete(steps: Generator[None, None, T]) -> T:
    try:
        while True:
            next(steps)
            checkpoint()
    except StopIteration as end:
        return cast("T", end.value)
