"""Bounds that follow from the primitives, found before the kernel starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from pmp_cli.csp.intervals.presolve.builder import NO_VALUE, IntervalBuilder
from pmp_cli.errors import Refuted
from pmp_cli.model.intervals import TRUE, Kind, Primitive
from pmp_cli.stopping import checkpoint

MOST_ROUNDS = 30


class Bounds:
    """Those of a builder, by view. They are Python's integers, so nothing overflows."""

    def __init__(self, builder: IntervalBuilder) -> None:
        self._low, self._high = builder.low, builder.high
        self.changes = 0

    def low(self, view: int) -> int:
        return -self._high[view >> 1] if view & 1 else self._low[view >> 1]

    def high(self, view: int) -> int:
        return -self.low(view ^ 1)

    def at_least(self, view: int, value: int) -> None:
        if value > self.high(view):
            raise Refuted(NO_VALUE)
        if value > self.low(view):
            self.changes += 1
            if view & 1:
                self._high[view >> 1] = -value
            else:
                self._low[view >> 1] = value

    def at_most(self, view: int, value: int) -> None:
        self.at_least(view ^ 1, -value)


def follow_precedences(builder: IntervalBuilder) -> None:
    """Pass bounds along chains of x + d ≤ y, in topological order.

    The kernel's queue would move them by one link in each pass over all links, which takes quadratic time.
    """
    arcs: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # By view: those that lie so far above.
    unmet: defaultdict[int, int] = defaultdict(int)
    for kind, scope, limit, weights in builder.primitives:
        if kind == Kind.LINEAR and scope[0] == TRUE and list(weights) == [1, 1]:
            for below, above in (scope[1], scope[2] ^ 1), (scope[2], scope[1] ^ 1):
                arcs[below].append((above, -limit))
                unmet[above] += 1
    bounds, ready = Bounds(builder), [view for view in arcs if not unmet[view]]
    for below in ready:
        for above, distance in arcs.get(below, ()):
            bounds.at_least(above, bounds.low(below) + distance)
            unmet[above] -= 1
            if not unmet[above]:
                ready.append(above)


def tighten(builder: IntervalBuilder) -> None:
    """Propagate sums, products and maxima, forward and backward, for as long as a number could overflow."""
    bounds = Bounds(builder)
    for _ in range(MOST_ROUNDS):
        if builder.overflow() is None:
            return
        before = bounds.changes
        for primitive in [*builder.primitives, *reversed(builder.primitives)]:
            checkpoint()
            _propagate(bounds, primitive)
        if bounds.changes == before:
            return


def _propagate(bounds: Bounds, primitive: Primitive) -> None:
    kind, (first, *rest), number, weights = primitive
    if kind == Kind.LINEAR:
        _sum(bounds, first, rest, weights, number)
    elif kind == Kind.PRODUCT:
        _product(bounds, first, *rest)
    elif kind == Kind.MAXIMUM:
        bounds.at_most(first, max(map(bounds.high, rest)))
        for operand in rest:
            bounds.at_least(first, bounds.low(operand))
            bounds.at_most(operand, bounds.high(first))
    elif kind == Kind.ELEMENT:
        bounds.at_least(rest[0], min(map(bounds.low, rest[1:])))
        bounds.at_most(rest[0], max(map(bounds.high, rest[1:])))


def _sum(bounds: Bounds, guard: int, views: Sequence[int], weights: Sequence[int], limit: int) -> None:
    slack = limit - sum(weight * bounds.low(view) for view, weight in zip(views, weights, strict=True))
    if slack < 0:
        bounds.at_most(guard, -(guard & 1))
    elif bounds.low(guard) + (guard & 1) > 0:
        for view, weight in zip(views, weights, strict=True):
            bounds.at_most(view, bounds.low(view) + slack // weight)


def _product(bounds: Bounds, result: int, x: int, y: int) -> None:
    corners = [a * b for a in (bounds.low(x), bounds.high(x)) for b in (bounds.low(y), bounds.high(y))]
    bounds.at_least(result, min(corners))
    bounds.at_most(result, max(corners))
    size = max(bounds.high(result), -bounds.low(result))
    nonzero = bounds.low(result) > 0 or bounds.high(result) < 0
    for factor, other in (x, y), (y, x):
        least = max(bounds.low(other), -bounds.high(other), int(nonzero))  # In magnitude.
        if least > 0:
            bounds.at_most(factor, size // least)
            bounds.at_least(factor, -(size // least))
