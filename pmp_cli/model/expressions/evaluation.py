"""The value of an expression under an assignment, in exact integers. Lowering uses none of this."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from pmp_cli.arrays import Int64s
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.expressions.tree import CONSTANT, VARIABLE, Expression, Terms

OVERFLOW = "arithmetic that overflows 64 bits is not supported"


def _divide(a: int, b: int) -> int:
    quotient = abs(a) // abs(b)
    return quotient if (a < 0) == (b < 0) else -quotient


def _power(base: int, exponent: int) -> int:
    if abs(base) > 1 and abs(exponent) > 64:
        if exponent < 0:
            return 0
        raise UnsupportedError(OVERFLOW)
    power: int = base ** abs(exponent)
    return power if exponent >= 0 else _divide(1, power)


OPERATORS: dict[str, Callable[..., int]] = {
    **{name: getattr(operator, name) for name in ("neg", "abs", "sub", "lt", "le", "ge", "gt")},
    "add": lambda *terms: sum(terms),
    "mul": lambda *terms: math.prod(terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "sqr": lambda a: a * a,
    "div": _divide,
    "mod": lambda a, b: a - b * _divide(a, b),
    "pow": _power,
    "dist": lambda a, b: abs(a - b),
    "eq": lambda *terms: len(set(terms)) == 1,
    "ne": lambda *terms: len(set(terms)) == len(terms),
    "in": lambda a, *members: a in members,
    "notin": lambda a, *members: a not in members,
    "within": lambda a, low, high: low <= a <= high,
    "not": operator.not_,
    "and": lambda *terms: all(terms),
    "or": lambda *terms: any(terms),
    "xor": lambda *terms: sum(map(bool, terms)) % 2,
    "iff": lambda *terms: all(terms) or not any(terms),
    "imp": lambda a, b: not a or bool(b),
    "if": lambda test, then, otherwise: then if test else otherwise,
}


def evaluate(expression: Expression, values: Int64s) -> int:
    """A zero divisor or an overflow raises, unless it lies in the branch of an `if` that is not taken."""
    stack: list[Any] = []  # Numbers, and the errors that stand for failed subterms.
    failed = False
    for name, number in expression:
        if name == VARIABLE:
            stack.append(values.item(number))
        elif name == CONSTANT:
            stack.append(number)
        else:
            try:
                result = (
                    _despite_failures(name, stack[-number:]) if failed else OPERATORS[name](*stack[-number:])
                )
                if result.bit_length() > 63:
                    raise UnsupportedError(OVERFLOW)
                stack[-number:] = (result,)
            except (ZeroDivisionError, UnsupportedError) as error:
                stack[-number:], failed = (error,), True
    if isinstance(stack[0], Exception):
        raise stack[0]
    return int(stack[0])


def _despite_failures(name: str, operands: list[Any]) -> int:
    """An `if` needs its test and one branch, and any other operator all its operands."""
    for needed in (operands[0], operands[1 if operands[0] else 2]) if name == "if" else operands:
        if isinstance(needed, Exception):
            raise needed
    return OPERATORS[name](*operands)


def evaluate_all(terms: Terms, values: Int64s) -> list[int]:
    return [evaluate(term, values) for term in terms]
