"""How the work is divided. The shape of a problem sets the first weights, and progress corrects them.

A step is an attempt of message passing, or a doubling of the work of a local search.

- Nearness: Message passing and local search share one weight. Each is judged by the violated constraints that
  it would reach after two more steps like its last. One that is r times as far as the nearest gets 1/r² of
  its weight, and never less than 1/64.
- Momentum: While one of them keeps cutting its violations by a quarter or more, at a pace that would leave
  none within eight steps, it gets as much again as all the weights together, whatever the shape suggests.
  After its last gain, that halves each time its work doubles. Message passing starts slowly, so it begins
  with momentum.
- Trust: A local search nears a solution on unsatisfiable problems too, so its momentum counts for a quarter.
  On circuits, direct encodings and XCSP, where gains seldom lead to a solution, everyone's counts for an
  eighth.
- Merit: When optimizing, those that improve the cost get up to as much again in the same way, and those that
  improve the bound a quarter of that. Large and late gains count most, and merit fades while no one gains.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on random and not-all-equal formulas, and on the public files of docs/results."""

    gain: float = 0.75  # To cut one's distance to this part is to gain. Less would miss slow starters.
    horizon: int = 8  # The gain must also point to a solution within this many steps like it.
    noise: float = 3  # Added to both distances, since the last few violations come and go by chance.
    first_trend: float = 0.5  # What a search is expected to cut its distance to before it has shown that.
    untried: float = 1 / 8  # Of its weight, for a search that has no distance yet while no other gains.
    least: float = 1 / 64  # Of its weight, however far a search is behind. Every rival costs the best this.
    largest_step: float = 0.25  # Of the gap. The first easy improvements would outweigh all later ones.
    bound_merit: float = 0.25  # Beside 1 for solutions, since a bound is of use only if it gets all the way.


TUNING = Tuning()


class Trend(NamedTuple):
    """How near a search has come to a solution, in violated constraints, and how fast."""

    floor: float = 0  # The part of its weight that it keeps however far it is behind.
    trust: float = 1  # Its momentum right after a gain.
    distance: float = math.inf
    forecast: float = math.inf  # Of the distance, after two more steps like the last.
    grace: float = 0  # The work of its own that its last gain is good for. A deep cut earns more.
    momentum: float = 0  # Past that, it falls in proportion.
    gained: bool = False  # Whether its last step was a gain.

    def after(self, violated: int, work: float) -> Trend:
        """Take in the result of a step, such as an attempt, which is longer than the one before.

        A step is a gain if it cuts the distance by enough, at a pace that would soon reach a solution. The
        first step has nothing to compare with, and is given the benefit of the doubt.
        """
        distance = min(self.distance, violated)
        if self.distance == math.inf:
            ratio, grace, gained = TUNING.first_trend, work, False
        else:
            ratio = (distance + TUNING.noise) / (self.distance + TUNING.noise)
            gained = ratio <= TUNING.gain and distance * ratio**TUNING.horizon <= TUNING.noise
            grace = work / math.sqrt(ratio) if gained else self.grace
        momentum = self.trust * min(1, grace / max(1, work))
        return Trend(self.floor, self.trust, distance, distance * ratio**2, grace, momentum, gained)


def nearest(trends: Iterable[Trend | None]) -> Trend | None:
    return min(filter(None, trends), key=lambda trend: trend.forecast, default=None)


class Merit:
    """Who has been closing the gap between cost and bound. Late gains are hard won, so they count most."""

    def __init__(self, most: float) -> None:
        self._most, self._last = most, 0.0
        self._earned: defaultdict[int, float] = defaultdict(float)

    def earn(self, subsolver: int, step: float, clock: float) -> None:
        self._earned[subsolver] += min(step, TUNING.largest_step) * clock**2
        self._last = clock

    def shares(self, clock: float) -> dict[int, float]:
        """They fade while no one gains."""
        total = sum(self._earned.values()) * clock
        return {who: self._most * self._last * own / total for who, own in self._earned.items() if own}


def _by_nearness(weights: Sequence[float], racing: Mapping[int, Trend]) -> list[float]:
    least = min(trend.forecast for trend in racing.values())
    momentum = max(trend.momentum for trend in racing.values())
    scaled = list(weights)
    for i, trend in racing.items():
        if trend.forecast == math.inf:  # It has no distance yet, so it gets a try unless another is gaining.
            nearness = TUNING.untried * (1 - momentum) + trend.momentum
        else:
            nearness = ((least + 1) / (trend.forecast + 1)) ** 2
        scaled[i] *= max(nearness, trend.floor, TUNING.least)
    together = sum(scaled[i] for i in racing)
    for i in racing:
        scaled[i] /= together
    return scaled


def shares(
    weights: Sequence[float], trends: Sequence[Trend | None], *merits: Mapping[int, float]
) -> list[float]:
    """The claim of each subsolver: its part of the weights, plus up to as much as all of them if it gains.

    Those that have a trend share a weight of 1, of which one that is r times as far as the nearest gets 1/r².
    """
    racing = {i: trend for i, trend in enumerate(trends) if trend and weights[i]}
    if racing:
        weights = _by_nearness(weights, racing)
        merits += ({i: trend.momentum for i, trend in racing.items()},)
    total = sum(weights)
    claims = [0.0] * len(weights)
    for i, weight in enumerate(weights):
        if weight > 0:
            claims[i] = weight / total + sum(merit.get(i, 0) for merit in merits)
    return claims


def cores_for(claims: Sequence[float], most: Sequence[float], jobs: float) -> list[float]:
    """Divide the cores by the claims. What one cannot use, past its `most`, goes to the others."""
    cores, left = [0.0] * len(claims), float(jobs)
    order = sorted((i for i, claim in enumerate(claims) if claim), key=lambda i: most[i] / claims[i])
    for place, i in enumerate(order):
        cores[i] = min(most[i], left * claims[i] / sum(claims[other] for other in order[place:]))
        left -= cores[i]
    return cores
