"""How `auto` chooses T, from what its attempts have left violated.

Short attempts leave about A / T violated constraints. On an instance that the method can solve, a further
factor exp(−T / τ) takes over. Two attempts give A and τ, and so the T that should leave none.

Without a forecast that it trusts, it multiplies T by `--growth` once for every 8 violated constraints, and
twice at most. So T hardly grows after a near miss, when another short attempt is as likely to succeed as a
long one. Every attempt starts from new messages, because loosening a near miss and climbing again leaves more
violated than it began with.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from pmp_cli.portfolio.restarts import Schedule
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on the random families of docs/results. A short T risks a wasted attempt."""

    # Without a forecast, T grows by one step of the schedule for this many violated constraints. After a
    # near miss, another short attempt is as likely to succeed as a long one.
    violated_a_step: int = 8
    most_steps: float = 2
    # Long reinforced attempts settle on the same near miss, where short ones differ. So the growth of T is
    # halved after this many attempts that set no record, and falls further with each one more.
    repeats_to_halve: int = 2
    least_forecast_steps: float = 0.6
    most_forecast_steps: float = 4  # A forecast that reaches further is not trusted.
    aim: float = 1.5  # The violations that a forecast aims at, since the last few go faster than it says.
    mended_reach: float = 0.35  # Where the finisher mends much, this part of the way to a forecast is enough.
    tail: float = 1.3  # A finisher that mends the tail takes over within this many τ,
    slow_tail: float = 1.7  # and this many more if τ is as long as T.


TUNING = Tuning()


class Outcome(NamedTuple):
    sweeps: float
    violated: int
    repeats: int = 0  # Reinforced attempts in a row, up to this one, that set no record.


def forecast(earlier: Outcome, last: Outcome, mends_tail: bool = False) -> float:
    """The T that should solve the instance. It is infinite unless violations fell faster than T rose."""
    fall = math.log(earlier.violated * earlier.sweeps / (last.violated * last.sweeps))
    if fall <= 0 or last.sweeps <= earlier.sweeps:
        return math.inf
    tau, sweeps = (last.sweeps - earlier.sweeps) / fall, last.sweeps
    for _ in range(4):  # The factor 1 / T makes the equation implicit, but hardly moves.
        sweeps = last.sweeps + tau * max(0, math.log(last.violated * last.sweeps / (TUNING.aim * sweeps)))
    tail = tau * (TUNING.tail + TUNING.slow_tail * tau / last.sweeps) if mends_tail else math.inf
    return min(sweeps, last.sweeps + tail)


def steady_length(schedule: Schedule, sweeps: float, violated: int, repeats: int = 0) -> float:
    steps = min(TUNING.most_steps, violated / TUNING.violated_a_step)
    slowing = 1 if steps > 1 else 1 + repeats / TUNING.repeats_to_halve
    return schedule.lengthened(sweeps, steps / slowing)


def fitted_length(wanted: float, growth: float, left: float) -> tuple[float, int]:
    """The T nearest to `wanted` from which attempts that grow by this factor use up the sweeps `left`.

    Also return how many they are. Their lengths form a geometric series.
    """
    attempts = max(1, round(math.log(1 + (growth - 1) * left / wanted, growth)))
    return left * (growth - 1) / (growth**attempts - 1), attempts


def trusted_length(
    schedule: Schedule,
    earlier: Outcome | None,
    last: Outcome,
    finishable: float = 0,
    mends_tail: bool = False,
) -> float | None:
    """The next T, if a forecast gives one within reach.

    A first attempt that leaves `finishable` violated constraints is about as long as it needs to be. That is
    0 where the finisher does too little to go by.
    """
    wanted = math.inf
    if earlier is None and finishable:
        wanted = last.sweeps * last.violated / finishable
    elif earlier is not None and last.violated > TUNING.violated_a_step:
        wanted = forecast(earlier, last, mends_tail and not finishable)
        if finishable:
            wanted = last.sweeps + (wanted - last.sweeps) * TUNING.mended_reach
    if wanted > schedule.lengthened(last.sweeps, TUNING.most_forecast_steps):
        return None
    return max(wanted, schedule.lengthened(last.sweeps, TUNING.least_forecast_steps))


def next_length(
    schedule: Schedule,
    earlier: Outcome | None,
    last: Outcome,
    finishable: float = 0,
    mends_tail: bool = False,
) -> float:
    return trusted_length(schedule, earlier, last, finishable, mends_tail) or steady_length(schedule, *last)
