import numpy as np
import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import dimacs, read
from tests.formats.contents import clauses_of, soft_clauses_of

LARGEST = 2**63 - 1


@pytest.fixture(autouse=True, params=[1, dimacs.SLICE])
def any_slice_length(request, monkeypatch):
    monkeypatch.setattr(dimacs, "SLICE", request.param)


@pytest.mark.parametrize(
    "text",
    [
        b"p wcnf 3 5 10\n10 1 -2 0\n3 2 0\n0 -3 0\n11 3 0\n9 0\n",
        b"c{\nc}\n3 2 0\nH 1 -2 0\r\n0 -3 0 c free\n9 0\nh\t3 0",
        b"h 1 -2 0\nh 3 0\n3.0 2 0\n0. -3 0\n0.9e1 0\n",
        b"P WCNF 3 5 10 \n10\n1 -2\n0 3 2 0 0 -3 0 h 3 0 09 0",
        *(
            b"p wcnf 3 5 %d\n%d 1 -2 0\n3 2 0\n0 -3 0\n%d 3 0\n9 0\n" % (top, top, top + 1)
            for top in (LARGEST, 2**63, 2**64 - 2, 2**64 - 1, 10**30)
        ),
    ],
)
def test_forms_of_one_problem(text):
    graph = read(text)
    assert (graph.format, graph.variables, graph.warnings) == ("wcnf", 3, ())
    assert (clauses_of(graph), soft_clauses_of(graph)) == ([[1, -2], [3]], [(3, [2]), (0, [-3]), (9, [])])


def test_without_a_top_every_clause_is_soft_and_costs_are_exact():
    graph = read(b"p wcnf 1 3\n%d 1 0\n%d 1 0\n1 -1 0\n" % (LARGEST, LARGEST - 1))
    assert not clauses_of(graph)
    assert [graph.objective.cost(np.array([value])) for value in (0, 1)] == [2 * LARGEST - 1, 1]


def test_an_h_begins_a_clause_anywhere():
    assert clauses_of(read(b"h 1 0 h 2 0\n", "wcnf")) == [[1], [2]]


def test_relaxed_lets_each_0_end_a_clause():
    graph = read(b"h 1 0 3 -1 0\n", relaxed=True)
    assert (clauses_of(graph), soft_clauses_of(graph)) == ([[1]], [(3, [-1])])
    assert graph.warnings[0].startswith("line 1: expected one clause to a line")


def test_empty_clauses_and_files():
    assert clauses_of(read(b"h 0\n1 1 0\n")) == [[]]
    assert read(b"c nothing\n", name="a.wcnf.xz").warnings == ("the file holds no clauses",)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (b"h 1 0\n-3 1 0\n", 2, "expected a weight"),
        (b"p wcnf 1 1 5\n1.5 1 0\n", 2, "expected a weight"),
        (b"h 1 2\nh 3 0\n", 2, "lacks its final 0"),
        (b"h 1 0\n4 2", 2, "clause 2 lacks its final 0"),
        (b"h 1 0\n4", 2, "clause 2 lacks its final 0"),
        (b"h 1 0\nh 1 x 0\n", 2, "expected a literal"),
        (b"h 0 1 0\nh 1 2 0\n1 -1 0\n", 1, "a 0 stands inside"),
        (b"h 1 0\nh 1 2\n3 -1 0\n", 2, "this one lacks its final 0"),
        (b"p wcnf 2 1 9.5\n9 1 0\n", 1, "expected a weight"),
        (b"p wcnf 2 3 9\n9 1 0\n", 2, "only 1"),
        (b"p wcnf 2 1 9 9\n9 1 0\n", 1, "expected 'p wcnf"),
    ],
)
def test_damage_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


@pytest.mark.parametrize("weight", [2**63, 2**64 - 1, 2**64, 2**64 + 5])
@pytest.mark.parametrize("opening", [b"h 1 0\n", b"p wcnf 1 1 %d\n" % 2**65])
def test_a_soft_weight_never_wraps_around(opening, weight):
    with pytest.raises(UnsupportedError, match=r"line 2: .*past 2\^63 - 1"):
        read(opening + b"%d 1 0\n" % weight)
