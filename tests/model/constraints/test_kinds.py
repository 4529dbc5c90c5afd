"""For every kind, the check and the lowered factors both have exactly the solutions of a plain definition."""

import math
import operator
import random
import re

import pytest

from tests.intervals import assert_interval_solutions
from tests.model.constraints import enumeration
from tests.model.constraints.kinds import KINDS, Draw

CASES = 40
REIFIED_CASES = 3


@pytest.mark.parametrize("name", KINDS)
def test_check_and_lowering_agree_with_the_definition(name, monkeypatch):
    telling = 0
    for seed in range(CASES):
        draw = Draw(random.Random(f"{name} {seed}"))
        xml, definition = KINDS[name](draw)
        graph = enumeration.instance(draw.domains, xml)
        expected = enumeration.defined_solutions(graph, definition)
        telling += 0 < len(expected) < math.prod(map(len, draw.domains))
        assert enumeration.checked_solutions(graph) == expected, (xml, draw.domains)
        assert_interval_solutions(graph, expected, seed)
        for size in (None, 10, 1):
            with monkeypatch.context() as patch:
                if size:
                    enumeration.shrink(patch, size)
                assert enumeration.lowered_solutions(graph) == expected, (xml, draw.domains, size)
    assert telling >= CASES // 5


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_can_be_reified(name, monkeypatch):
    ways = {"reifiedBy": operator.eq, "hreifiedFrom": operator.le, "hreifiedTo": operator.ge}
    for seed in range(REIFIED_CASES):
        draw = Draw(random.Random(f"reified {name} {seed}"))
        xml, definition = KINDS[name](draw)
        way = "reifiedBy" if seed % 3 else draw.choice(list(ways))
        xml = re.sub(r"^<\w+", rf'\g<0> {way}="x{len(draw.domains)}"', xml)
        graph = enumeration.instance([*draw.domains, [0, 1]], xml)
        expected = [x for x in enumeration.assignments(graph) if ways[way](x[-1], bool(definition(x)))]
        assert enumeration.checked_solutions(graph) == expected, (xml, draw.domains)
        assert_interval_solutions(graph, expected, seed)
        with monkeypatch.context() as patch:
            if seed % 2:
                enumeration.shrink(patch, 10)
            assert enumeration.lowered_solutions(graph) == expected, (xml, draw.domains)


def test_constraints_that_share_arrays_and_auxiliaries_keep_their_solutions(monkeypatch):
    for seed in range(100):
        draw = Draw(random.Random(seed))
        names = [draw.choice(["weighted_sum", "count", "lex", "element", "regular", "no_overlap"])] * 2
        draw.domains = [[0, 1, 2]] * 5
        (first, one), (second, other) = (KINDS[name](draw) for name in names)
        graph = enumeration.instance(draw.domains, first + second + first)
        expected = [x for x in enumeration.defined_solutions(graph, one) if other(x)]
        with monkeypatch.context() as patch:
            if seed % 2:
                enumeration.shrink(patch, 4)
            assert enumeration.lowered_solutions(graph) == expected, (first, second)


@pytest.mark.parametrize("name", KINDS)
def test_an_empty_domain_leaves_no_solution(name):
    draw = Draw(random.Random(name))
    xml, _ = KINDS[name](draw)
    assert enumeration.lower(enumeration.instance([[], *draw.domains[1:]], xml)).contradiction
