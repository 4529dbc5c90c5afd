"""From a factor graph to an `IntervalModel`."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import cast

from pmp_cli.arrays import Int64s
from pmp_cli.csp.intervals.presolve.builder import IntervalBuilder, combined, minus, number
from pmp_cli.csp.intervals.presolve.cliques import add_cliques
from pmp_cli.csp.intervals.presolve.constraints import Flattener
from pmp_cli.csp.intervals.presolve.tightening import follow_precedences, tighten
from pmp_cli.errors import PmpError, Refuted
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.objective import Aggregate
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.intervals import ONE, IntervalModel, Kind, Role

MOST_CHOICES = 64  # A variable with more values is a quantity, unless it serves as an index or a label.


def flatten(graph: FactorGraph, objective: Aggregate | None = None, room: float = math.inf) -> IntervalModel:
    """Raises `Refuted`, or `TooLarge` once the scopes of the primitives hold more than `room` views."""
    domains = graph.domains
    if not domains.sizes.all():
        raise Refuted("a variable has no value to take")
    builder, spans = IntervalBuilder([1], [1], room), domains.spans
    for which in domains.which.tolist():
        builder.new(int(spans[which][0, 0]), int(spans[which][-1, 1]))
    for variable, which in enumerate(domains.which.tolist(), 1):
        _leave_gaps(builder, variable, spans[which])
    constraints = cast("list[Stated]", [part for block in graph.constraints for part in block.parts()])
    flattener = Flattener(builder, constraints)
    for constraint in constraints:
        builder.line = constraint.line
        try:
            flattener.post(constraint)
        except PmpError as error:
            error.line = constraint.line
            raise
    goal, builder.line = number(0), None if objective is None else objective.line
    if objective is not None:
        goal = combined((-1 if objective.maximize else 1, flattener.value(objective.expression)))
    stated = len(builder.primitives)
    view = builder.view(goal)
    defining = range(stated, len(builder.primitives))
    tighten(builder)
    if builder.overflow() is None:
        add_cliques(builder)
        follow_precedences(builder)
    if overflow := builder.overflow():
        raise overflow
    roles, anchors = _roles(builder, domains.sizes.tolist(), flattener.starts)
    rising = _rising(builder, view)
    return IntervalModel(
        len(domains),
        builder.low,
        builder.high,
        builder.primitives,
        view,
        roles,
        anchors,
        rising,
        goal,
        defining,
    )


def _leave_gaps(builder: IntervalBuilder, variable: int, spans: Int64s) -> None:
    rows = spans.tolist()
    if len(rows) > 2 and sum(last + 1 - first for first, last in rows) <= 3 * len(rows):
        values = [number(value) for first, last in rows for value in range(first, last + 1)]
        builder.element({builder.new(0, len(values) - 1): 1}, values, {variable: 1})
        del builder.definitions[variable]
        return
    for (_, before), (after, _) in pairwise(rows):
        below = builder.at_most(minus({variable: 1}, number(before)))
        builder.require_at_most(minus(number(after), {variable: 1}), below ^ 1)


def _roles(
    builder: IntervalBuilder, sizes: list[int], starts: set[int]
) -> tuple[list[Role], dict[int, tuple[int, int]]]:
    labels: set[int] = set()
    for kind, scope, *_ in builder.primitives:
        if kind in (Kind.ELEMENT, Kind.DISTINCT):
            labels.update(view >> 1 for view in scope[: 1 if kind == Kind.ELEMENT else None])
    roles = [Role.DERIVED] * len(builder.low)
    times: dict[int, int] = {}  # For a time and for what follows from one: that time.
    for variable, size in enumerate(sizes, 1):
        if variable in starts or (size > MOST_CHOICES and variable not in labels):
            times[variable] = variable
            roles[variable] = (
                Role.TIME if variable in starts or variable not in builder.definitions else Role.DERIVED
            )
        elif variable in labels or variable not in builder.definitions:
            roles[variable] = Role.CHOICE

    def widest(terms: dict[int, int], sign: int) -> int | None:
        timed = [v for v, coefficient in terms.items() if v in times and coefficient * sign > 0]
        return times[max(timed, key=lambda v: builder.high[v] - builder.low[v])] if timed else None

    anchors = {}
    for variable, terms in builder.definitions.items():
        if variable in builder.comparisons:
            first, second = (widest(builder.comparisons[variable], sign) for sign in (1, -1))
            if either := first or second:
                roles[variable], anchors[variable] = Role.ORDER, (first or either, second or either)
        elif roles[variable] == Role.DERIVED and (source := widest(terms, 1)):
            times[variable] = source
    return roles, anchors


def _rising(builder: IntervalBuilder, objective: int) -> set[int]:
    """Follow the definitions down from the objective. The first sign that a variable gets stands."""
    signs, pending = {ONE: 1, objective >> 1: 1 - 2 * (objective & 1)}, [objective >> 1]
    for variable in pending:
        for term, coefficient in builder.definitions.get(variable, {}).items():
            if term not in signs and coefficient:
                signs[term] = signs[variable] * (1 if coefficient > 0 else -1)
                pending.append(term)
    return {variable for variable, sign in signs.items() if sign < 0}
