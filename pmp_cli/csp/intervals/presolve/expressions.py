"""Expressions as linear forms, and as requirements."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, pairwise

from pmp_cli.csp.intervals.presolve.builder import (
    IntervalBuilder,
    combined,
    minus,
    negation,
    number,
    summed,
    truth_of,
)
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.expressions.evaluation import OVERFLOW
from pmp_cli.model.expressions.guards import guarded
from pmp_cli.model.expressions.tree import CONSTANT, VARIABLE, Expression, operands_of, subtree_starts
from pmp_cli.model.intervals import TRUE, Linear

ORDERINGS = {"le": (1, 0), "lt": (1, 1), "ge": (-1, 0), "gt": (-1, 1)}  # sign · (a − b) + this ≤ 0.
MOST_EXPONENTS = 1000


def value_of(builder: IntervalBuilder, expression: Expression) -> Linear:
    stack: list[Linear] = []
    for operator, count in guarded(expression):
        if operator == VARIABLE:
            stack.append({count + 1: 1})
        elif operator == CONSTANT:
            stack.append(number(count))
        else:
            stack[-count:] = (_apply(builder, operator, stack[-count:]),)
    return stack[0]


def _ordering(operator: str, first: Linear, second: Linear) -> Linear:
    sign, strict = ORDERINGS[operator]
    return combined((sign, first), (-sign, second), plus=strict)


def _apply(b: IntervalBuilder, operator: str, forms: Sequence[Linear]) -> Linear:
    first, last = forms[0], forms[-1]
    match operator:
        case "add":
            return summed(forms)
        case "sub":
            return minus(first, last)
        case "neg":
            return combined((-1, first))
        case "mul":
            return reduce(b.product, forms)
        case "sqr":
            return b.product(first, first)
        case "div" | "mod":
            return b.division(first, last)[operator == "mod"]
        case "pow":
            return _power(b, first, last)
        case "abs" | "dist":
            inner = {b.variable(first if operator == "abs" else minus(first, last)): 1}
            return b.maximum([inner, combined((-1, inner))], 0)
        case "max":
            return b.maximum(forms)
        case "min":
            return combined((-1, b.maximum([combined((-1, form)) for form in forms])))
        case "le" | "lt" | "ge" | "gt":
            return b.is_at_most(_ordering(operator, first, last))
        case "eq":
            return b.all_of([b.is_zero(minus(*pair)) for pair in pairwise(forms)])
        case "ne":
            return negation(b.any_of([b.is_zero(minus(*pair)) for pair in combinations(forms, 2)]))
        case "in" | "notin":
            found = b.any_of([b.is_zero(minus(first, member)) for member in forms[1:]])
            return found if operator == "in" else negation(found)
        case "within":
            return b.all_of([b.is_at_most(minus(forms[1], first)), b.is_at_most(minus(first, last))])
        case "if" | "select":
            return b.element(truth_of(b.literal(first)), [last, forms[1]])
    return _connect(b, operator, [truth_of(b.literal(form)) for form in forms])


def _connect(b: IntervalBuilder, operator: str, truths: Sequence[Linear]) -> Linear:
    match operator:
        case "not":
            return negation(truths[0])
        case "and":
            return b.all_of(truths)
        case "or":
            return b.any_of(truths)
        case "imp":
            return b.any_of([negation(truths[0]), truths[1]])
        case "iff":
            return b.any_of([b.all_of(truths), negation(b.any_of(truths))])
    return reduce(lambda one, other: b.is_zero(summed((one, other), -1)), truths)


def _power(b: IntervalBuilder, base: Linear, exponent: Linear) -> Linear:
    """A negative power is 1 divided by the positive one."""
    (least, most), size = b.bounds(exponent), max(map(abs, b.bounds(base)))
    if most - least > MOST_EXPONENTS or (size > 1 and most > 64):
        raise UnsupportedError(OVERFLOW)
    if least < 0:
        b.require_nonzero(base, b.at_most(summed([exponent], 1)))

    def power(times: int) -> Linear:
        if times and (times < 0 or size <= 1):
            return combined(
                (1, b.is_zero(summed([base], -1))), (1 - times % 2 * 2, b.is_zero(summed([base], 1)))
            )
        return reduce(b.product, [base] * times, number(1))

    return b.element(summed([exponent], -least), list(map(power, range(least, most + 1))))


def require(builder: IntervalBuilder, expression: Expression) -> None:
    """Make an expression true, with no variable for the truth of what stands at its top."""
    starts = subtree_starts(expression)

    def value(steps: range) -> Linear:
        return value_of(builder, expression[steps.start : steps.stop])

    pending = [(range(len(expression)), True, TRUE)]  # Each part has that truth wherever that literal holds.
    while pending:
        steps, wanted, guard = pending.pop()
        operator, count = expression[steps[-1]]
        parts = [] if len(steps) == 1 else operands_of(expression, starts, steps[-1])[::-1]
        if operator == "not":
            pending.append((parts[0], not wanted, guard))
        elif operator in ("and", "or", "imp"):
            members = [(part, wanted != (operator == "imp" and part is parts[0])) for part in parts]
            if (operator == "and") == wanted:
                pending += [(*member, guard) for member in reversed(members)]
                continue
            *others, longest = sorted(members, key=lambda member: len(member[0]))
            failed = [truth_of(builder.literal(value(part)) ^ truth) for part, truth in others]
            if len(others) > 1:
                failed.append(truth_of(builder.literal(value(longest[0])) ^ longest[1]))
                builder.require_at_most(summed((*failed, truth_of(guard)), -len(failed)))
            else:
                pending.append((*longest, builder.literal(builder.all_of([truth_of(guard), *failed]))))
        elif operator in ORDERINGS:
            form = _ordering(operator, *map(value, parts))
            builder.require_at_most(form if wanted else negation(form), guard)
        elif operator in ("eq", "ne") and count == 2:
            sides = list(map(value, parts))
            if (operator == "eq") != wanted:
                builder.require_nonzero(minus(sides[0], sides[1]), guard)
                continue
            builder.require_zero(minus(sides[0], sides[1]), guard)
            for part, other, form in zip(parts, parts[::-1], sides[::-1], strict=True):
                if guard == TRUE and len(other) > 1 and expression[part[-1]][0] == VARIABLE:
                    builder.definitions.setdefault(expression[part.start][1] + 1, form)
        else:
            builder.require_at_most(truth_of(builder.literal(value(steps)) ^ wanted), guard)
