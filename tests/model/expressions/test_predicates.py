"""Random expressions against exact rational arithmetic, and the factors that common forms are lowered to."""

import math
import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from pmp_cli.errors import UnsupportedError
from pmp_cli.model.factors import DenseFactor, DiagramFactor, DistinctFactor, LinearFactor, TableFactor
from tests.intervals import assert_interval_solutions
from tests.model.constraints import enumeration
from tests.model.constraints.kinds import Draw, Item, different, joined

# name: (operand type, arities, meaning)
NUMBERS = {
    "neg": (int, [1], operator.neg),
    "abs": (int, [1], abs),
    "sqr": (int, [1], lambda a: a**2),
    "add": (int, [2, 3], lambda *a: sum(a)),
    "sub": (int, [2], operator.sub),
    "mul": (int, [2, 3], lambda *a: math.prod(a)),
    "div": (int, [2], lambda a, b: math.trunc(Fraction(a, b))),
    "mod": (int, [2], lambda a, b: a - b * math.trunc(Fraction(a, b))),
    "dist": (int, [2], lambda a, b: max(a, b) - min(a, b)),
    "min": (int, [2, 3], min),
    "max": (int, [2, 3], max),
}
TRUTHS = {
    **{name: (int, [2], getattr(operator, name)) for name in ("lt", "le", "ge", "gt")},
    "eq": (int, [2, 2, 3], lambda *a: min(a) == max(a)),
    "ne": (int, [2, 2, 3], lambda *a: different(a)),
    "not": (bool, [1], lambda a: 1 - a),
    "and": (bool, [2, 3], min),
    "or": (bool, [2, 3], max),
    "xor": (bool, [2, 3], lambda *a: sum(a) & 1),
    "iff": (bool, [2, 3], lambda *a: min(a) == max(a)),
    "imp": (bool, [2], operator.le),
}


def expression(draw, wanted, depth):
    if wanted is int and depth <= 0:
        return draw.variable() if draw.random.random() < 0.8 else draw.constant()
    roll = draw.random.random()
    if wanted is int and roll < 0.1:
        return expression(draw, bool, depth)
    if wanted is int and roll < 0.2:
        test, *branches = parts = [expression(draw, type_, depth - 1) for type_ in (bool, int, int)]
        return Item(joined(parts, "if({})", ",").text, lambda x: branches[not test(x)](x))
    if wanted is int and roll < 0.25:
        a, b = draw.variable(), draw.atom()
        return Item(f"pow({a},{b})", lambda x: math.trunc(Fraction(a(x)) ** b(x)))
    if wanted is bool and roll < 0.1:
        name, subject = draw.choice(["in", "notin"]), expression(draw, int, depth - 1)
        members = joined([draw.atom() for _ in range(draw.between(0, 3))], "set({})", ",")
        return Item(f"{name}({subject},{members})", lambda x: (subject(x) in members(x)) == (name == "in"))
    table = NUMBERS if wanted is int else TRUTHS
    name = draw.choice([name for name in table if depth > 1 or table[name][0] is int])
    type_, arities, meaning = table[name]
    operands = [expression(draw, type_, depth - draw.between(1, 2)) for _ in range(draw.choice(arities))]
    return Item(joined(operands, name + "({})", ",").text, lambda x: int(meaning(*[a(x) for a in operands])))


@pytest.mark.parametrize("size", [None, 30, 9, 1])
def test_random_expressions_keep_their_solutions(size, monkeypatch):
    if size:
        enumeration.shrink(monkeypatch, size)
    for seed in range(250):
        draw = Draw(random.Random(f"{size} {seed}"))
        predicate = expression(draw, bool, draw.between(1, 4))
        graph = enumeration.instance(draw.domains, f"<intension>{predicate}</intension>" * 2)
        expected = enumeration.defined_solutions(graph, predicate)
        assert enumeration.checked_solutions(graph) == expected, (predicate.text, draw.domains)
        assert enumeration.lowered_solutions(graph) == expected, (predicate.text, draw.domains)
        assert_interval_solutions(graph, expected, seed)


@pytest.mark.parametrize("size", [None, 1])
@pytest.mark.parametrize("relations", ["le le", "lt le", "lt lt", "ge gt"])
def test_two_tasks_in_either_order(relations, size, monkeypatch):
    if size:
        enumeration.shrink(monkeypatch, size)
    a, b = relations.split()
    for gap in (-3, 0, 2):
        text = f"<intension>or({a}(add(x0,{gap}),x1),{b}(add(x1,1),x0))</intension>"
        graph = enumeration.instance([range(6), range(1, 6)], text)
        holds = getattr(operator, a), getattr(operator, b)
        expected = [
            (x, y) for x, y in enumeration.assignments(graph) if holds[0](x + gap, y) or holds[1](y + 1, x)
        ]
        assert enumeration.lowered_solutions(graph) == expected


def test_a_disjunction_over_separate_variables_is_one_diagram(monkeypatch):
    enumeration.shrink(monkeypatch, 40)
    graph = enumeration.instance(
        [range(3)] * 7, "<intension>or(lt(x0,x1),eq(x2,1),eq(x3,x4),gt(x5,x6))</intension>"
    )
    assert [type(factor) for factor in enumeration.lower(graph).factors] == [DiagramFactor]
    expected = enumeration.defined_solutions(
        graph, lambda x: x[0] < x[1] or x[2] == 1 or x[3] == x[4] or x[5] > x[6]
    )
    assert enumeration.lowered_solutions(graph) == expected


@pytest.mark.parametrize(
    ("size", "text", "kinds", "auxiliaries"),
    [
        (50, "ne(x0,add(x1,2))", [DistinctFactor], 0),
        (50, "and(ne(x0,x1),ne(dist(x0,x1),3))", [DenseFactor], 0),
        (50, "and(ne(x0,x1),le(add(x0,x1,x2),x3))", [DistinctFactor, LinearFactor], 0),
        (50, "ne(dist(x0,x1),sub(x2,x3))", [TableFactor, TableFactor, DistinctFactor], 2),
        (50, "eq(x2,dist(x0,x1))", [TableFactor], 0),
        (2, "or(x0,not(x1),x2,x3)", [TableFactor], 0),
        (5000, "or(le(add(x0,9),x1),le(add(x1,7),x0))", [LinearFactor], 1),
    ],
)
def test_common_forms_get_the_factor_that_suits_them(size, text, kinds, auxiliaries):
    lowering = enumeration.lower(enumeration.instance([range(size)] * 4, f"<intension>{text}</intension>"))
    assert [type(factor) for factor in lowering.factors] == kinds
    assert len(lowering.domains) == 4 + auxiliaries


def test_a_group_shares_one_table_for_each_constant():
    arguments = "<args>x0 x1 2</args><args>x2 x3 2</args><args>x1 x2 3</args>"
    graph = enumeration.instance(
        [range(6)] * 4, f"<group><intension>gt(dist(%0,%1),%2)</intension>{arguments}</group>"
    )
    first, second, third = (factor.allowed for factor in enumeration.lower(graph).factors)
    assert first is second
    assert (first.sum(), third.sum()) == (12, 6)


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("eq(if(eq(x0,0),1,div(2,x0)),1)", [(0,), (2,)]),
        ("eq(if(eq(x0,0),div(2,x0),1),1)", [(1,), (2,)]),
        ("ge(if(div(2,x0),1,0),0)", [(1,), (2,)]),
        ("ge(if(x0,if(mod(3,sub(x0,1)),pow(x0,-1),0),div(div(1,sub(x0,2)),sub(x0,1))),0)", [(0,), (2,)]),
    ],
)
def test_only_the_branch_that_is_taken_can_divide_by_zero(text, solutions):
    graph = enumeration.instance([[0, 1, 2]], f"<intension>{text}</intension>")
    assert enumeration.checked_solutions(graph) == enumeration.lowered_solutions(graph) == solutions
    assert_interval_solutions(graph, solutions, 0)


@pytest.mark.parametrize("text", ["mul(x0,x0,x0)", "pow(x0,x0)", "sqr(sqr(x0))", f"mul(x0,{10**17})"])
def test_overflow_is_refused_by_both_the_check_and_the_lowering(text):
    graph = enumeration.instance([[1, 2**30]], f"\n<intension>gt({text},0)</intension>")
    for attempt in (lambda: enumeration.lower(graph), lambda: list(graph.violations(np.array([2**30])))):
        with pytest.raises(UnsupportedError, match="line 2: arithmetic"):
            attempt()


@pytest.mark.parametrize("step", ["add(1,", "abs(", "max(0,"])
def test_an_expression_as_deep_as_the_limit(step):
    depth = 9_999
    target = 1 + depth * (step == "add(1,")
    graph = enumeration.instance(
        [[0, 1, 2]], f"<intension>eq({step * depth}x0{')' * depth},{target})</intension>"
    )
    assert enumeration.checked_solutions(graph) == enumeration.lowered_solutions(graph) == [(1,)]


@pytest.mark.parametrize("size", [None, 4])
@pytest.mark.parametrize("relation", ["eq", "ne", "le", "gt"])
def test_products(relation, size, monkeypatch):
    if size:
        enumeration.shrink(monkeypatch, size)
    domains, holds = [[-3, -1, 0, 2, 3], [-2, 1, 4], range(1, 5)], getattr(operator, relation)
    for target in (0, 12, -6):
        for text, definition in (
            (f"mul(x0,x1,x2),{target}", lambda x, k=target: holds(x[0] * x[1] * x[2], k)),
            (f"{target},mul(3,add(x0,x1),x2)", lambda x, k=target: holds(k, 3 * (x[0] + x[1]) * x[2])),
            (f"mul(add(x0,x1,x2),2),{target}", lambda x, k=target: holds(2 * sum(x), k)),
        ):
            graph = enumeration.instance(domains, f"<intension>{relation}({text})</intension>")
            assert enumeration.lowered_solutions(graph) == enumeration.defined_solutions(graph, definition)


@pytest.mark.parametrize(
    ("size", "text"),
    [(800, "eq(mul(x0,x1,x2,x3),360000000)"), (20_000, "le(mul(x0,x1),add(x2,x3,123456))")],
)
def test_a_product_of_wide_domains_needs_no_table_of_its_values(size, text):
    lowering = enumeration.lower(enumeration.instance([range(size)] * 4, f"<intension>{text}</intension>"))
    assert not lowering.contradiction
    assert max(map(len, lowering.domains)) <= size


def test_summands_of_one_shape_keep_their_own_variables():
    terms = "lt(x0,x1) lt(x2,x1) lt(x1,x2) div(2,x0) div(2,x3) lt(x2,x3) lt(x3,x3) sub(x3,x0) sub(x1,x2)"
    graph = enumeration.instance(
        [range(3)] * 4, f"<sum><list>{terms}</list><condition>(eq,4)</condition></sum>"
    )

    def definition(x):
        a, b, c, d = x
        return (a < b) + (c != b) + 2 // a + 2 // d + (c < d) + d - a + b - c == 4

    assert enumeration.lowered_solutions(graph) == enumeration.defined_solutions(graph, definition) != []
