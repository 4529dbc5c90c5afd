"""Lowers an expression that has to be true. Its root needs no variable, so it gets a factor to suit it.

An `intension` constraint is split at its outermost `and`, and parts over the same variables are joined again.
Each part takes the first form below that fits it. Its number of cells is the product of the sizes of its
domains.

- `ne` between terms in one variable each, or in two if a table would be large: Distinct.
- A product of many cells that equals a constant: A diagram over the divisors of the constant.
- An equation such as `eq(z,dist(x,y))`: A table of its solutions.
- A linear comparison of more than 256 cells (4096 for two variables): Linear.
- A disjunction of terms in one variable each: A clause, or linear.
- Anything up to 4096 cells (2^18 for two variables): Dense.
- `or(le(add(x,3),y),le(add(y,5),x))` on large domains: Linear, with one flag that says which side holds.
- A disjunction over separate variables: A diagram.
- The rest: Its subterms get auxiliary variables, each defined in one of these forms. A product of over 2^20
  pairs of values is worked out bit by bit, as a multiplier circuit would.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from pmp_cli.model.expressions.builder import BOOLEAN, Builder
from pmp_cli.model.expressions.diagrams import MOST_ARCS, unroll
from pmp_cli.model.expressions.disjunctions import require_any
from pmp_cli.model.expressions.grids import Grid, Sum, check_magnitude, joint_shape
from pmp_cli.model.expressions.products import require_product
from pmp_cli.model.expressions.terms import (
    CELLS,
    COMPARISONS,
    STRUCTURED_CELLS,
    apply,
    collapse,
    fits,
    fold,
    inside,
    merge_by_scope,
    summands,
    truth,
)
from pmp_cli.model.expressions.tree import (
    CONSTANT,
    LEAVES,
    VARIABLE,
    Expression,
    flatten,
    operands_of,
    subtree_starts,
    variables_of,
)
from pmp_cli.stopping import checkpoint

ADDITIVE = LEAVES | {"add", "sub", "neg"}


def require(builder: Builder, expression: Expression) -> None:
    """Add factors that make `expression` true. One of the same shape over the same domains reuses them."""
    checkpoint()
    slots: dict[int, int] = {}
    shape = [slots.setdefault(step[1], len(slots)) if step[0] == VARIABLE else step for step in expression]
    domains = builder.lowering.domains
    key = (tuple(shape), *[id(domains[variable]) for variable in slots])
    builder.log.clear()
    if (plan := builder.memo.get(key)) is not None:
        variables = list(slots)
        for kind, places, rest in plan:
            builder.emit(kind(tuple([variables[place] for place in places]), *rest))
        return
    count = len(domains)
    _require_conjuncts(builder, flatten(expression))
    if len(domains) == count and all(v in slots for factor in builder.log for v in factor.scope):
        builder.memo[key] = [(type(f), [slots[v] for v in f.scope], f[1:]) for f in builder.log]


def _conjuncts(expression: Expression) -> Iterator[tuple[Expression, bool]]:
    """The subtrees that must each be true, or each false."""
    if expression[-1][0] not in ("not", "and"):
        yield expression, True
        return
    starts = subtree_starts(expression)
    pending = [(len(expression) - 1, True)]
    while pending:
        root, wanted = pending.pop()
        operator = expression[root][0]
        if operator == "not":
            pending.append((root - 1, not wanted))
        elif operator == "imp" and not wanted:
            pending += [(root - 1, False), (starts[root - 1] - 1, True)]
        elif operator == ("and" if wanted else "or"):
            pending += [(steps[-1], wanted) for steps in operands_of(expression, starts, root)]
        else:
            yield expression[starts[root] : root + 1], wanted


def _require_conjuncts(builder: Builder, expression: Expression) -> None:
    by_scope: dict[frozenset[int], list[tuple[Expression, bool]]] = {}
    for conjunct in _conjuncts(expression):
        by_scope.setdefault(frozenset(variables_of(conjunct[0])), []).append(conjunct)
    for scope, conjuncts in by_scope.items():
        # Factors over the same variables would form the shortest loops there are, so they become one.
        if len(conjuncts) > 1 and fits([Grid((v,), builder.lowering.domain(v)) for v in scope]):
            truths = [_as_wanted(truth(builder, fold(builder, part)[0]), want) for part, want in conjuncts]
            for merged in merge_by_scope("and", truths):
                builder.allow(merged)
        else:
            for part, wanted in conjuncts:
                if len(part) == 1:
                    require_call(builder, "ne", [*fold(builder, part), Sum()], wanted)
                elif not (wanted and (_require_apart(builder, part) or _require_factors(builder, part))):
                    require_call(builder, part[-1][0], fold(builder, part[:-1]), wanted)


def _require_apart(builder: Builder, expression: Expression) -> bool:
    """Lower or(x + 3 ≤ y, y + 5 ≤ x) and its like as a gap in one sum, if the expression has that form."""
    if expression[-1] != ("or", 2):
        return False
    middle = subtree_starts(expression)[-2]
    sides = []  # Each must be at most 0.
    for side in (expression[:middle], expression[middle:-1]):
        if side[-1][0] not in ("lt", "le", "ge", "gt") or any(step[0] not in ADDITIVE for step in side[:-1]):
            return False
        a, b = fold(builder, side[:-1])
        difference = a.minus(b) if side[-1][0] in ("lt", "le") else b.minus(a)
        sides.append(difference.add(Sum(int(side[-1][0] in ("lt", "gt")))))
    both = sides[1].add(sides[0])
    if any(values.any() for values in both.parts.values()):
        return False
    _require_bounds(builder, sides[0], 1, both.constant - 1, within=False)
    return True


def _require_factors(builder: Builder, expression: Expression) -> bool:
    """Lower mul(x, y, z) = 360 by the divisors of 360, if the expression has that form and is large."""
    if expression[-1] != ("eq", 2):
        return False
    if expression[0][0] == CONSTANT and subtree_starts(expression)[-2] == 1:
        (kind, target), product = expression[0], expression[1:-1]
    else:
        (kind, target), product = expression[-2], expression[:-2]
    if kind != CONSTANT or product[-1][0] != "mul":
        return False
    if fits([Grid((v,), builder.lowering.domain(v)) for v in variables_of(product)]):
        return False
    factors = fold(builder, product[:-1])
    if sum(bool(factor.parts) for factor in factors) < 2:
        _require_bounds(builder, apply(builder, "mul", factors), target, target, within=True)
    elif target:
        require_product(builder, [builder.view(collapse(builder, factor)) for factor in factors], target)
    else:
        require_any(builder, [truth(builder, factor).map(np.logical_not) for factor in factors])
    return True


def _as_wanted(truths: Grid, wanted: bool) -> Grid:
    return truths if wanted else truths.map(np.logical_not)


def require_call(builder: Builder, operator: str, operands: list[Sum], wanted: bool) -> None:
    """Require a call to be true, or false. It is not one that splits into conjuncts."""
    count = len(operands)
    if operator == "iff" or (operator == "xor" and count == 2):
        operands = [Sum.of(truth(builder, operand)) for operand in operands]
        operator, wanted = "eq", wanted == (operator == "iff")
    if operator == "ne" and wanted and (count > 2 or _are_views(operands) or _are_wide_pairs(operands)):
        builder.distinct([builder.view(collapse(builder, operand)) for operand in operands])
    elif operator in COMPARISONS and (wanted or count == 2):
        low, high, within = COMPARISONS[operator]
        for a, b in pairwise(operands):
            _require_bounds(builder, a.minus(b), low, high, within == wanted)
    elif operator == "within":
        _require_bounds(builder, operands[0], operands[1].constant, operands[2].constant, wanted)
    elif operator in ("or", "and", "imp"):  # The other polarity of each was split into conjuncts.
        signs = [False, True] if operator == "imp" else [wanted] * count
        require_any(builder, [_as_wanted(truth(builder, a), s) for a, s in zip(operands, signs, strict=True)])
    else:
        builder.allow(_as_wanted(truth(builder, apply(builder, operator, operands)), wanted))


def _are_views(operands: Sequence[Sum]) -> bool:
    """Whether each operand depends on one variable of its own."""
    scopes = [scope for operand in operands for scope in operand.parts]
    return all(len(a.parts) == 1 for a in operands) and sum(map(len, set(scopes))) == len(scopes) == len(
        set(scopes)
    )


def _are_wide_pairs(operands: Sequence[Sum]) -> bool:
    """As in ne(dist(a,b),dist(c,d)), whose sides tend to recur: each then gets one auxiliary for all uses."""
    paired = all(1 <= len(joint_shape(operand.grids)) <= 2 for operand in operands)
    return paired and not fits([grid for operand in operands for grid in operand.grids])


def _require_bounds(builder: Builder, value: Sum, low: int | None, high: int | None, within: bool) -> None:
    """Require `value` to lie between the bounds, or outside them."""
    if not within and (low is None or high is None):
        low, high, within = None if high is None else high + 1, None if low is None else low - 1, True
    grids = sorted(value.grids, key=lambda grid: len(grid.scope))
    shape = joint_shape(grids)
    tiny = len(grids) <= 1 or (len(shape) <= 8 and math.prod(shape) <= STRUCTURED_CELLS)
    if (
        not tiny
        and within
        and low is not None
        and low == high
        and _join(builder, grids, low - value.constant)
    ):
        return
    linear = within and all(len(grid.scope) == 1 for grid in grids)
    if tiny or (math.prod(shape[:2]) <= CELLS and len(shape) == 2) or (not linear and fits(grids)):
        builder.allow(value.tabulate().map(lambda values: inside(values, low, high) == within))
    elif within or low is None or high is None:
        builder.linear(summands(builder, value), low, high)
    else:
        _require_outside(builder, summands(builder, value), low, high)


def _join(builder: Builder, grids: Sequence[Grid], target: int) -> bool:
    """Lower view + grid = target to the list of its solutions, if it has that form and they are few."""
    if len(grids) != 2 or len(grids[0].scope) != 1 or grids[0].scope[0] in grids[1].scope:
        return False
    view, grid = grids
    order = np.argsort(view.values)
    needed = target - grid.values.ravel()
    firsts = view.values[order].searchsorted(needed)
    counts = view.values[order].searchsorted(needed, side="right") - firsts
    if counts.sum() > 2 * (len(needed) + len(order)):
        return False
    cells = np.repeat(np.arange(len(needed)), counts)
    matches = order[np.arange(len(cells)) + (firsts - np.cumsum(counts) + counts)[cells]]
    columns = builder.tuples_at(grid, cells) + builder.tuples_at(view, matches)
    builder.table(grid.scope + view.scope, np.column_stack(columns))
    return True


def _require_outside(builder: Builder, views: Sequence[Grid], low: int, high: int) -> None:
    """Keep a sum out of low..high. At worst a flag lifts the sums below into the range of those above."""
    least, most = sum(view.low for view in views), sum(view.high for view in views)
    if low > high:
        return
    if low <= least:
        builder.linear(views, high + 1, None)
    elif high >= most:
        builder.linear(views, None, low - 1)
    elif (most - least + 1) * sum(view.values.size for view in views) <= MOST_ARCS:
        unroll(
            builder, views, 0, lambda _, sums, values: sums + values, lambda sums: ~inside(sums, low, high)
        )
    else:
        width = max(low - least, most - high)
        check_magnitude(width + high - low + 1)
        lift = builder.auxiliary(BOOLEAN).map(lambda flag: flag * (width + high - low + 1))
        builder.linear([*views, lift], high + 1, high + width)
