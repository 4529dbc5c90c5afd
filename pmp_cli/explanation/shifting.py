"""Constraints on differences, such as precedences, which still hold if every variable moves by one amount.

Rotation passes a break along a cycle of precedences by pushing one variable after another past the next.
Among such constraints it may leave the domains meanwhile, as long as one shift would bring them all back.
"""

from __future__ import annotations

from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.expressions.tree import CONSTANT, VARIABLE

COMPARISONS = ("lt", "le", "ge", "gt", "eq", "ne", "dist")


def survives_shifts(constraint: Stated) -> bool:
    """Each step of its expression is given the amount by which it grows if every variable grows by 1."""
    if not isinstance(constraint, Intension):
        return False
    stack: list[int] = []
    for operator, count in constraint.subjects()[0]:
        if operator in (CONSTANT, VARIABLE):
            stack.append(int(operator == VARIABLE))
            continue
        growths = stack[-count:]
        if operator == "add":
            growth = sum(growths)
        elif operator == "sub":
            growth = growths[0] - growths[1]
        elif not any(growths) or (operator in COMPARISONS and len(set(growths)) == 1):
            growth = 0
        else:
            return False
        stack[-count:] = [growth]
    return stack == [0]
