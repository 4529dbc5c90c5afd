"""Expression trees, laid flat in postfix order so that walking, hashing or pickling one never recurses."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

# A step is a leaf with its number, or an operator with how many operands it takes.
Step: TypeAlias = tuple[str, int]
Expression: TypeAlias = tuple[Step, ...]
Terms: TypeAlias = Sequence[Expression]

CONSTANT, VARIABLE, PARAMETER = "constant", "variable", "parameter"
LEAVES = frozenset({CONSTANT, VARIABLE, PARAMETER})
ASSOCIATIVE = frozenset({"add", "mul", "min", "max", "and", "or", "xor"})

# The operators that a file may use, with their fewest and most operands. in(x, set(a, b)) is held as
# in(x, a, b), and in(x, low..high) as within(x, low, high), whose bounds are constants.
ARITIES: dict[str, tuple[int, float]] = {
    **dict.fromkeys(("neg", "abs", "sqr", "not"), (1, 1)),
    **dict.fromkeys(("sub", "div", "mod", "pow", "dist", "lt", "le", "ge", "gt", "imp"), (2, 2)),
    **dict.fromkeys(("eq", "ne", "iff"), (2, float("inf"))),
    **dict.fromkeys((*ASSOCIATIVE, "in", "notin"), (1, float("inf"))),
    "if": (3, 3),
}


def constant(value: int) -> Expression:
    return ((CONSTANT, value),)


def variable(index: int) -> Expression:
    return ((VARIABLE, index),)


def call(operator: str, *operands: Expression) -> Expression:
    return (*(step for operand in operands for step in operand), (operator, len(operands)))


def total(terms: Terms) -> Expression:
    return call("add", *terms) if terms else constant(0)


def any_of(terms: Terms) -> Expression:
    return call("or", *terms) if terms else constant(0)


def all_of(terms: Terms) -> Expression:
    return call("and", *terms) if terms else constant(1)


def same(first: Terms, second: Terms) -> Expression:
    """Whether two lists are equal, place by place."""
    return all_of([call("eq", a, b) for a, b in zip(first, second, strict=True)])


def constant_of(expression: Expression) -> int | None:
    """The value of an expression that is a bare constant."""
    operator, number = expression[-1]
    return number if operator == CONSTANT else None


def variables_of(expression: Expression) -> list[int]:
    """Each variable once, in the order of first appearance."""
    return list({number: None for operator, number in expression if operator == VARIABLE})


def substitute(template: Expression, arguments: Terms) -> Expression:
    """`template` with `arguments[i]` in the place of parameter i."""
    if not arguments:
        return template
    steps: list[Step] = []
    for step in template:
        if step[0] == PARAMETER:
            steps += arguments[step[1]]
        else:
            steps.append(step)
    return tuple(steps)


def rename(expression: Expression, terms: Mapping[int, Expression]) -> Expression:
    """`expression` with `terms[v]` in the place of each variable v."""
    steps: list[Step] = []
    for step in expression:
        steps += terms[step[1]] if step[0] == VARIABLE else (step,)
    return tuple(steps)


def flatten(expression: Expression) -> Expression:
    """The same expression with each nest of one associative operator made a single call."""
    steps: list[Step | None] = list(expression)
    roots: list[int] = []
    for place, (operator, number) in enumerate(expression):
        if operator not in LEAVES:
            children = roots[-number:]
            del roots[-number:]
            if operator in ASSOCIATIVE:
                for child in children:
                    if (step := steps[child]) and step[0] == operator:
                        number += step[1] - 1
                        steps[child] = None
                steps[place] = (operator, number)
        roots.append(place)
    return tuple(step for step in steps if step)


def subtree_starts(expression: Expression) -> list[int]:
    """For each step, where the subtree that it is the root of begins."""
    starts: list[int] = []
    for place, (operator, number) in enumerate(expression):
        start = place
        for _ in range(0 if operator in LEAVES else number):
            start = starts[start - 1]
        starts.append(start)
    return starts


def operands_of(expression: Expression, starts: Sequence[int], root: int) -> list[range]:
    """The steps of each operand of the call at `root`, last first. `starts` is from `subtree_starts`."""
    operands = []
    for _ in range(expression[root][1]):
        operands.append(range(starts[root - 1], root))
        root = starts[root - 1]
    return operands


def small_summands(expression: Expression, most: int) -> dict[int, int]:
    """Where each call of up to `most` steps that is an operand of an `add` begins, and where it ends."""
    starts = subtree_starts(expression)
    sums = [place for place, (operator, _) in enumerate(expression) if operator == "add"]
    summands = [steps for root in sums for steps in operands_of(expression, starts, root)]
    return {steps.start: steps.stop for steps in summands if 1 < len(steps) <= most}
