"""Global primitives as simpler ones, on their way to clauses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pmp_cli.csp.intervals.presolve.builder import IntervalBuilder, minus, negation, number, summed
from pmp_cli.model.intervals import IntervalModel, Kind, Linear

# For each pair of views in a scope.
VIEWS_A_PAIR = {Kind.DISTINCT: 6, Kind.CIRCUIT: 25, Kind.CUMULATIVE: 4, Kind.VALUES: 6}


def decomposed_views(model: IntervalModel) -> int:
    """About how many the scopes of the decomposed model hold."""
    return sum(
        len(scope) + len(scope) ** 2 * VIEWS_A_PAIR.get(kind, 0) for kind, scope, *_ in model.primitives
    )


def decomposed(model: IntervalModel) -> IntervalModel:
    """Without DISTINCT, CIRCUIT, CUMULATIVE and VALUES. The new variables have no roles."""
    builder = IntervalBuilder(model.low, model.high)
    for primitive in model.primitives:
        kind = primitive.kind
        if kind < Kind.DISTINCT:
            builder.add(*primitive)
            continue
        forms = [{view >> 1: 1} for view in primitive.scope]
        if kind == Kind.DISTINCT:
            _distinct(builder, forms)
        elif kind == Kind.CIRCUIT:
            _circuit(builder, forms, primitive.number)
        elif kind == Kind.VALUES:
            _values(builder, forms[0], forms[1:])
        elif not primitive.number:
            _cumulative(builder, forms[0], list(zip(forms[1::3], forms[2::3], forms[3::3], strict=True)))
    if overflow := builder.overflow():
        raise overflow
    return replace(model, low=builder.low, high=builder.high, primitives=builder.primitives)


def _distinct(b: IntervalBuilder, forms: Sequence[Linear]) -> None:
    lows, highs = zip(*map(b.bounds, forms), strict=True)
    values = range(min(lows), max(highs) + 1)
    if len(values) > 4 * len(forms):
        for first, second in combinations(forms, 2):
            b.require_at_most(minus(second, first, 1), b.at_most(minus(first, second, 1)) ^ 1)
        return
    for value in values:
        takers = summed((b.is_zero(summed([form], -value)) for form in forms), -1)
        (b.require_zero if len(values) == len(forms) else b.require_at_most)(takers)


def _values(b: IntervalBuilder, count: Linear, forms: Sequence[Linear]) -> None:
    repeats = [
        b.any_of([b.is_zero(minus(form, other)) for other in forms[:i]]) for i, form in enumerate(forms)
    ]
    b.require_zero(summed((count, *repeats), -len(forms)))


def _circuit(b: IntervalBuilder, successors: Sequence[Linear], first: int) -> None:
    """Ranks rise along every arc but the one into the lowest node that is visited."""
    stays = [b.is_zero(summed([form], -node)) for node, form in enumerate(successors, first)]
    ranks = [{b.new(0, len(stays) - 1): 1} for _ in stays]
    none_before = number(1)
    for head, stay in enumerate(stays):
        leads = b.all_of([none_before, negation(stay)])
        none_before = b.all_of([none_before, stay])
        b.require_at_most(ranks[head], b.literal(b.any_of([leads, stay])))
        for tail, successor in enumerate(successors):
            if tail != head:
                arc = b.all_of([b.is_zero(summed([successor], -first - head)), negation(leads)])
                b.require_zero(minus(ranks[tail], ranks[head], 1), b.literal(arc))


def _cumulative(b: IntervalBuilder, capacity: Linear, tasks: Sequence[tuple[Linear, Linear, Linear]]) -> None:
    """The load is greatest at the start of some task."""
    for moment, _, _ in tasks:
        loads = []
        for start, length, height in tasks:
            begun, unfinished = minus(start, moment), minus(moment, summed((start, length)), 1)
            loads.append(b.product(b.all_of([b.is_at_most(begun), b.is_at_most(unfinished)]), height))
        b.require_at_most(minus(summed(loads), capacity))
