"""Lowers an expression from the leaves up to a sum of grids, with auxiliaries where a grid would be large."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s
from pmp_cli.model.expressions.builder import BOOLEAN, Builder, check_table
from pmp_cli.model.expressions.gates import CONNECTIVES, gate
from pmp_cli.model.expressions.grids import (
    LARGEST,
    Grid,
    Sum,
    among,
    check_magnitude,
    combine,
    distinct_values,
    joint_shape,
)
from pmp_cli.model.expressions.guards import PARTIAL, guarded
from pmp_cli.model.expressions.products import long_product, width_of
from pmp_cli.model.expressions.tree import (
    CONSTANT,
    VARIABLE,
    Expression,
    Terms,
    constant,
    flatten,
    operands_of,
    small_summands,
    subtree_starts,
    variable,
    variables_of,
)
from pmp_cli.stopping import checkpoint

# The most cells in a grid before it is broken up. Two variables get more: their messages are one matrix
# product, and breaking them up saves less.
PAIR_CELLS = 2**18
CELLS = 2**12
# Past this many cells a table loses to a factor that keeps the structure of a sum, an equation or a clause.
STRUCTURED_CELLS = 2**8
PRODUCT_CELLS = 2**20  # Past this many, a product is worked out bit by bit.
FLAGGED_TERMS = 4  # A sum of fewer may be tabulated whole.
LONG = 24  # Steps. In a longer expression it pays to look for summands of one shape.

# Each comparison of a and b as bounds on a - b, and whether the difference lies inside them.
COMPARISONS: dict[str, tuple[int | None, int | None, bool]] = {
    "lt": (None, -1, True),
    "le": (None, 0, True),
    "ge": (0, None, True),
    "gt": (1, None, True),
    "eq": (0, 0, True),
    "ne": (0, 0, False),
}


def fits(grids: Sequence[Grid]) -> bool:
    """Whether one grid over all their variables is small, or no larger than one of them already is."""
    shape = joint_shape(grids)
    if len(shape) <= max((len(grid.scope) for grid in grids), default=0):
        return True
    return len(shape) <= 32 and math.prod(shape) <= (PAIR_CELLS if len(shape) == 2 else CELLS)


def view_of(builder: Builder, term: Expression) -> Grid:
    """The view that equals `term`."""
    checkpoint()
    if (view := builder.views.get(term)) is None:
        if len(term) == 1:
            view = _leaf(builder, *term[0])
        else:
            view = builder.view(collapse(builder, _fold_term(builder, term)))
        builder.views[term] = view
    return view


def views_of(builder: Builder, terms: Terms) -> list[Grid]:
    return [builder.views.get(term) or view_of(builder, term) for term in terms]


def leaf_of(builder: Builder, term: Expression) -> Expression:
    """A variable or a constant that equals `term`, for an expression that would hold it many times."""
    view = view_of(builder, term)
    if view.scope and not np.array_equal(view.values, builder.lowering.domain(view.scope[0])):
        view = builder.copy(view)
    return variable(view.scope[0]) if view.scope else constant(int(view.values))


def _leaf(builder: Builder, kind: str, number: int) -> Grid:
    if kind == CONSTANT:
        return Grid((), np.int64(number))
    domain = builder.lowering.domain(number)
    return Grid((number,), domain) if len(domain) > 1 else Grid((), domain[0])


def fold(builder: Builder, steps: Expression) -> list[Sum]:
    """The value of each whole subtree in `steps`."""
    stack: list[Sum] = []
    steps = guarded(steps)
    ends = small_summands(steps, LONG) if len(steps) > LONG else {}
    place = 0
    while place < len(steps):
        checkpoint()
        operator, number = steps[place]
        if place in ends:
            stack.append(_fold_alike(builder, steps[place : ends[place]]))
        elif operator == CONSTANT:
            stack.append(Sum(number))
        elif operator == VARIABLE:
            view = _leaf(builder, operator, number)
            stack.append(Sum.of(view, max(-view.values.item(0), view.values.item(-1))))
        else:
            stack[-number:] = (apply(builder, operator, stack[-number:]),)
        place = ends.get(place, place + 1)
    return stack


def _fold_term(builder: Builder, term: Expression) -> Sum:
    return _fold_alike(builder, flatten(term)) if len(term) <= LONG else fold(builder, flatten(term))[0]


def _fold_alike(builder: Builder, term: Expression) -> Sum:
    """The value of a term, in the grids of an earlier one of the same shape over the same domains."""
    if term[-1] == ("mul", 2) and len(term) > 3 and term[0][0] == CONSTANT and subtree_starts(term)[-2] == 1:
        return Sum().add(_fold_alike(builder, term[1:-1]), term[0][1])
    domains, scope = builder.lowering.domains, sorted({number for kind, number in term if kind == VARIABLE})
    shape = tuple([scope.index(step[1]) if step[0] == VARIABLE else step for step in term])
    key = ("alike", shape, *[id(domains[each]) for each in scope])
    if (model := builder.memo.get(key)) is None:
        emitted = len(builder.log)
        [value] = fold(builder, term)
        if len(builder.log) > emitted or not all(each in scope for part in value.parts for each in part):
            return value
        parts = [
            ([scope.index(each) for each in part], builder.share(grid)) for part, grid in value.parts.items()
        ]
        model = builder.memo[key] = value.constant, value.magnitude, parts
    value = Sum(model[0])
    value.magnitude = model[1]
    value.parts = {tuple([scope[slot] for slot in slots]): grid for slots, grid in model[2]}
    return value


def apply(builder: Builder, operator: str, operands: list[Sum]) -> Sum:
    """The value of one call. The operands are used up."""
    first = operands[0]
    match operator:
        case "add":
            return reduce(Sum.add, sorted(operands, key=lambda operand: -len(operand.parts)))
        case "sub":
            return first.add(operands[1], -1)
        case "neg":
            return Sum().add(first, -1)
        case "mul":
            return reduce(lambda a, b: _multiply(builder, a, b), operands)
        case "sqr":
            return _multiply(builder, first, first)
        case "abs" | "dist":
            inner = first if operator == "abs" else first.add(operands[1], -1)
            return Sum.of(collapse(builder, inner).map(np.abs), inner.magnitude)
        case "min" | "max":
            grids = [collapse(builder, operand) for operand in operands]
            return Sum.of(reduce(lambda a, b: _extreme(builder, 1 if operator == "max" else -1, a, b), grids))
        case "div" | "mod":
            divisor = collapse(builder, operands[1])
            builder.allow(divisor.map(lambda values: values != 0))
            divisor = divisor.map(lambda values: np.where(values == 0, 1, values))
            function = np.fmod if operator == "mod" else lambda a, b: (a - np.fmod(a, b)) // b
            return Sum.of(_pair(builder, function, collapse(builder, first), divisor))
        case "pow":
            base, exponent = collapse(builder, first), collapse(builder, operands[1])
            builder.allow(_pair(builder, lambda a, b: (a != 0) | (b >= 0), base, exponent))
            return Sum.of(_pair(builder, _power, base, exponent))
        case "if" | "select":
            return _choose(builder, truth(builder, first), operands[1], operands[2])
    return Sum.of(_test(builder, operator, operands))


def _test(builder: Builder, operator: str, operands: list[Sum]) -> Grid:
    """The truth of a call that gives true or false."""
    first, rest = operands[0], operands[1:]
    if operator in COMPARISONS:
        low, high, inside = COMPARISONS[operator]
        pairs = combinations(operands, 2) if operator == "ne" else pairwise(operands)
        tests = [_between(builder, a.minus(b), low, high) for a, b in pairs]
        return _connect(builder, "and", tests if inside else [test.map(np.logical_not) for test in tests])
    if operator == "within":
        return _between(builder, first, rest[0].constant, rest[1].constant)
    if operator in ("in", "notin"):
        if any(member.parts for member in rest):
            found = _connect(builder, "or", [_between(builder, first.minus(other), 0, 0) for other in rest])
        else:
            found = collapse(builder, first).map(lambda values: among(values, [m.constant for m in rest]))
        return found if operator == "in" else found.map(np.logical_not)
    truths = [truth(builder, operand) for operand in operands]
    if operator == "not":
        return truths[0].map(np.logical_not)
    if operator == "imp":
        return _connect(builder, "or", [truths[0].map(np.logical_not), truths[1]])
    if operator == "iff":
        return _connect(builder, "and", [_pair(builder, np.equal, a, b) for a, b in pairwise(truths)])
    return _connect(builder, operator, truths)


def truth(builder: Builder, value: Sum) -> Grid:
    return collapse(builder, value).map(lambda values: values != 0)


def summands(builder: Builder, value: Sum) -> list[Grid]:
    """Views that add up to `value`."""
    return [*map(builder.view, value.grids), Grid((), np.int64(value.constant))]


def collapse(builder: Builder, value: Sum) -> Grid:
    """One grid equal to `value`: its table, or else an auxiliary variable tied to it by a linear factor."""
    if len(value.parts) <= 1 or fits(value.grids):
        return value.tabulate()
    views = summands(builder, value)
    key = ("sum", _identify(builder, views))
    if key not in builder.memo:
        result = builder.memo[key] = builder.auxiliary(_totals(views))
        builder.linear([*views, result.map(np.negative)], 0, 0)
    view: Grid = builder.memo[key]
    return view


def _identify(builder: Builder, views: Sequence[Grid]) -> tuple[tuple[tuple[int, ...], int], ...]:
    return tuple(sorted((view.scope, id(builder.share(view.values))) for view in views))


def _totals(views: Sequence[Grid]) -> Int64s:
    """The values that a sum of views may take: exactly while that is cheap, else a progression over them."""
    totals = np.zeros(1, np.int64)
    for view in views:
        checkpoint()
        values = distinct_values(view.values)
        if len(totals) * len(values) > PAIR_CELLS or len(views) > CELLS:
            low, high = sum(view.low for view in views), sum(view.high for view in views)
            stride = math.gcd(*(int(np.gcd.reduce(view.values - view.low, axis=None)) for view in views)) or 1
            limits.DOMAIN_SIZE.check((high - low) // stride + 1)
            return low + stride * np.arange((high - low) // stride + 1, dtype=np.int64)
        totals = distinct_values(np.add.outer(totals, values))
    return totals


def _pair(builder: Builder, function: Callable[[Any, Any], Any], a: Grid, b: Grid) -> Grid:
    if not fits([a, b]):
        a, b = builder.view(a), builder.view(b)
        check_table([*joint_shape([a, b]), 3])
    return combine(function, a, b)


def _extreme(builder: Builder, sign: int, a: Grid, b: Grid) -> Grid:
    """The greater of two grids, or for a negative sign the lesser."""
    if not fits([a, b]):
        a, b = builder.view(a), builder.view(b)
    if fits([a, b]):
        return combine(np.maximum if sign > 0 else np.minimum, a, b)
    # Too wide for a table: the result reaches both, and goes no further than the one that a flag picks.
    result = builder.auxiliary(distinct_values(np.concatenate([a.values, b.values])))
    top, first, second = (Sum().add(Sum.of(view), sign) for view in (result, a, b))
    second_wins = Sum.of(_between(builder, first.minus(second), None, 0))
    span = result.high - result.low
    for operand, loses in ((first, second_wins), (second, Sum(1).minus(second_wins))):
        builder.linear(summands(builder, top.minus(operand)), 0, None)
        builder.linear(summands(builder, top.minus(operand).add(loses, -span)), None, 0)
    return result


def _multiply(builder: Builder, a: Sum, b: Sum) -> Sum:
    if not a.parts:
        return Sum().add(b, a.constant)
    if not b.parts:
        return Sum().add(a, b.constant)
    if not fits([*a.grids, *b.grids]) and width_of(a) * width_of(b) > PRODUCT_CELLS:
        first, second = (
            [builder.view(collapse(builder, each))]
            if width_of(each) ** 2 <= PRODUCT_CELLS
            else summands(builder, each)
            for each in (a, b)
        )
        return long_product(builder, first, second)
    left, right = collapse(builder, a), collapse(builder, b)
    if a.magnitude * b.magnitude >= LARGEST:
        check_magnitude(left.magnitude * right.magnitude)
    return Sum.of(_pair(builder, np.multiply, left, right))


def _power(base: Any, exponent: Any) -> Any:
    """A negative exponent divides 1 by the power, truncating."""
    check_magnitude(2 ** min(63, np.max(np.log2(np.maximum(np.abs(base), 1)) * np.maximum(exponent, 0))))
    power = np.power(base, np.where(exponent < 0, exponent % 2, exponent))
    return np.where((exponent < 0) & (np.abs(base) > 1), 0, power)


def _choose(builder: Builder, test: Grid, then: Sum, otherwise: Sum) -> Sum:
    branches = collapse(builder, then), collapse(builder, otherwise)
    if fits([test, *branches]):
        return Sum.of(combine(np.where, test, *branches))
    if not all(fits([test, branch]) for branch in branches):
        test = builder.view(test)
    taken = Sum.of(_pair(builder, np.multiply, test, branches[0]))
    return taken.add(Sum.of(_pair(builder, np.multiply, test.map(np.logical_not), branches[1])))


def inside(values: Any, low: int | None, high: int | None) -> Any:
    if low is None:
        return values <= high
    return values >= low if high is None else (values >= low) & (values <= high)


def _between(builder: Builder, value: Sum, low: int | None, high: int | None) -> Grid:
    checkpoint()
    if len(value.parts) <= 1 or fits(value.grids):
        return value.tabulate().map(lambda values: inside(values, low, high))
    views = summands(builder, value)
    sides = [] if low is None else [_at_most(builder, views, low - 1).map(np.logical_not)]
    return _connect(builder, "and", sides if high is None else [*sides, _at_most(builder, views, high)])


def _at_most(builder: Builder, views: Sequence[Grid], bound: int) -> Grid:
    """The truth of Σ views ≤ bound: a flag that lifts the sums up to `bound` into the range of the rest."""
    least, most = sum(view.low for view in views), sum(view.high for view in views)
    if not least <= bound < most:
        return Grid((), np.bool_(bound >= most))
    key = ("at most", bound, _identify(builder, views))
    if key not in builder.memo:
        lift = max(bound - least + 1, most - bound)
        check_magnitude(lift)
        flag = builder.memo[key] = builder.auxiliary(BOOLEAN)
        builder.linear([*views, Grid(flag.scope, BOOLEAN * lift)], bound + 1, bound + lift)
    return Grid(builder.memo[key].scope, BOOLEAN == 1)


def merge_by_scope(operator: str, truths: Sequence[Grid]) -> list[Grid]:
    merged: dict[tuple[int, ...], Any] = {}
    for scope, values in truths:
        merged[scope] = CONNECTIVES[operator](merged[scope], values) if scope in merged else values
    return [Grid(scope, values) for scope, values in merged.items()]


def _connect(builder: Builder, operator: str, truths: Sequence[Grid]) -> Grid:
    """The truth of and, or or xor."""
    if len(truths) == 1:
        return truths[0]
    function = CONNECTIVES[operator]
    grids = merge_by_scope(operator, truths)
    if not fits(grids):
        grids = merge_by_scope(operator, [builder.view(grid).map(lambda v: v != 0) for grid in grids])
    if fits(grids):
        return combine(lambda *values: reduce(function, values), *grids)
    if len(tests := [grid for grid in grids if grid.scope]) < len(grids):
        tests[0] = combine(function, tests[0], next(grid for grid in grids if not grid.scope))
    return Grid((gate(builder, operator, tests),), BOOLEAN == 1)


def with_flags(builder: Builder, terms: Terms) -> Terms:
    """The terms of a sum, with a flag in the place of each like and(eq(x,1),eq(y,2)) whose table is large."""
    if len(terms) < FLAGGED_TERMS or not any(term[-1][0] in CONNECTIVES for term in terms):
        return terms
    scopes = [frozenset(variables_of(term)) for term in terms]
    uses, domains = Counter(scopes), builder.lowering.domains  # Terms on one scope share a table.
    flagged = list(terms)
    for place, scope in enumerate(scopes):
        operator, operands = terms[place][-1]
        alone = operator in CONNECTIVES and operands == len(scope) > 1 and uses[scope] == 1
        if alone and math.prod([len(domains[each]) for each in scope]) > STRUCTURED_CELLS:
            flagged[place] = _flag_for(builder, terms[place])
    return flagged


def _flag_for(builder: Builder, term: Expression) -> Expression:
    """The term has an operand for each of its variables. It stays unless each has one and cannot fail."""
    if (key := ("flag", term)) not in builder.memo:
        operands = [term[at.start : at.stop] for at in operands_of(term, subtree_starts(term), len(term) - 1)]
        if any(len(variables_of(each)) != 1 for each in operands) or any(s[0] in PARTIAL for s in term):
            return term
        tests = views_of(builder, operands[::-1])
        if not all(test.scope for test in tests):
            return term
        builder.memo[key] = variable(gate(builder, term[-1][0], tests))
    flag: Expression = builder.memo[key]
    return flag
