"""Keep the branch of an `if` that is not taken from dividing by zero.

Lowering computes both branches, and rules out every zero divisor. So it first rewrites each `if` as a
`select`, which takes the same operands, and in whose idle branch every divisor and exponent is 1.
"""

from pmp_cli.model.expressions.tree import CONSTANT, LEAVES, Expression, call, constant, subtree_starts

PARTIAL = ("div", "mod", "pow")  # These may divide by zero.
SELECT = "select"
ONE = constant(1)


def guarded(expression: Expression) -> Expression:
    """The steps may be those of several subtrees. An `if` stays where nothing can fail."""
    if ("if", 3) not in expression or not any(name in PARTIAL for name, _ in expression):
        return expression
    stack: list[Expression] = []
    for name, number in expression:
        if name in LEAVES:
            stack.append(((name, number),))
        elif name == "if":
            test, then, otherwise = stack[-3:]
            stack[-3:] = [call(SELECT, test, _only_if(test, then), _only_if(call("not", test), otherwise))]
        else:
            stack[-number:] = [call(name, *stack[-number:])]
    return tuple(step for subtree in stack for step in subtree)


def _only_if(taken: Expression, branch: Expression) -> Expression:
    """The branch with the last operand x of each partial operator as select(taken, x, 1)."""
    starts = subtree_starts(branch)
    risky = [
        place
        for place, (name, _) in enumerate(branch)
        if name in PARTIAL and not (branch[place - 1][0] == CONSTANT and branch[place - 1][1] > 0)
    ]
    firsts, calls = {starts[place - 1] for place in risky}, set(risky)
    steps: list[tuple[str, int]] = []
    for place, step in enumerate(branch):
        if place in firsts:
            steps += taken
        if place in calls:
            steps += (*ONE, (SELECT, 3))
        steps.append(step)
    return tuple(steps)
