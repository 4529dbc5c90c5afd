"""What the defaults must get right: objectives, later searches, guarded operators and parallel edges."""

import itertools

import pytest

import pmp_cli
from pmp_cli.driver.enumeration import Enumeration
from pmp_cli.errors import UnsupportedError
from pmp_cli.experiments.families import Family
from pmp_cli.result import Status
from tests.model.constraints.enumeration import instance


def model(domains, constraints="", objective=""):
    return instance(
        [[domain] for domain in domains], constraints, objective and f"<objectives>{objective}</objectives>"
    )


def stated(*expressions):
    return "".join(f"<intension>{expression}</intension>" for expression in expressions)


HIGHEST = model(["0..7", "0..7"], stated("lt(x0,x1)"), "<maximize>x0</maximize>")
DIVISORS = model(["1..20000"] * 2, stated("le(add(x0,x1),9)", "eq(mod(x0,x1),0)"))


def test_an_objective_is_followed_unless_the_caller_says_otherwise():
    best = pmp_cli.solve(HIGHEST)
    assert (best.cost, best.optimal, best.warnings) == (6, True, ())
    assert pmp_cli.solve(HIGHEST, optimize=False).cost is None
    assert len(list(pmp_cli.solutions(HIGHEST, 100))) == 28


def test_a_product_that_overflows_only_outside_the_constraints_is_maximized():
    box = model(["0..2500000"] * 3, stated("le(add(x0,x1,x2),12)"), "<maximize>mul(x0,x1,x2)</maximize>")
    best = pmp_cli.solve(box)
    assert (best.cost, best.optimal, best.error) == (64, True, None)


def test_all_solutions_are_found_in_wide_domains():
    found = {tuple(result.assignment.values()) for result in pmp_cli.solutions(DIVISORS, 99)}
    assert found == {(a, b) for a in range(1, 9) for b in range(1, 10 - a) if a % b == 0}


def test_further_optima_are_found_in_wide_domains():
    wide = model(["0..4000", "0..4000", "1..4000"], stated("le(x0,x1)"), "<maximize>mod(x1,x2)</maximize>")
    found = list(pmp_cli.solutions(wide, optima=2))
    assert [result.cost for result in found] == [3999, 3999]
    assert found[0].assignment != found[1].assignment


def test_a_refusal_in_a_later_search_is_reported(monkeypatch):
    def refuse(*arguments, **named):
        raise UnsupportedError("too wide")

    found = pmp_cli.solutions(DIVISORS, 99)
    assert next(found).status is Status.SATISFIABLE
    monkeypatch.setattr(Enumeration, "_find", refuse)
    (last,) = found
    assert last.status is not Status.SATISFIABLE and "too wide" in last.error


@pytest.mark.parametrize("width", [5, 10**6])
@pytest.mark.parametrize("operator", ["div", "mod"])
def test_a_branch_that_is_not_taken_may_divide_by_zero(width, operator):
    guarded = stated(f"eq(x2,if(eq(x0,0),3,{operator}(x1,x0)))", "eq(x0,0)")
    result = pmp_cli.solve(model([f"0..{width}"] * 3, guarded))
    assert (result.assignment["x0"], result.assignment["x2"]) == (0, 3)


@pytest.mark.parametrize(
    ("constraint", "count"),
    [
        ("<lex><list>x0 x1</list><operator>le</operator></lex>", 9),
        ('<extension type="hybrid"><list>x0 x1</list><supports>(≠0,1..2)</supports></extension>', 4),
    ],
)
def test_forms_that_other_tools_write(constraint, count):
    assert len(list(pmp_cli.solutions(model(["0..2"] * 2, constraint), 99))) == count


def test_a_domain_may_be_given_as_another():
    array = (
        '<array id="y" size="[2]"><domain id="d" for="y[0]">4 6</domain><domain for="y[1]" as="d"/></array>'
    )
    text = f'<instance format="XCSP3" type="CSP"><variables>{array}</variables></instance>'
    assert {result.assignment["y[1]"] for result in pmp_cli.solutions(text.encode(), 9)} == {4, 6}


@pytest.mark.parametrize(
    ("rows", "edges", "colors"),
    [("a,x a,x a,x a,y b,x b,y b,y", 7, 4), ("a,x x,a a,y y,a", 2, 2), ("a,x x,a a,y", 3, 3)],
)
def test_each_row_gets_a_color_unless_all_stand_in_both_directions(rows, edges, colors):
    result = pmp_cli.solve("\n".join(["source,target", *rows.split()]).encode(), coloring="edges")
    assert (len(result.assignment), result.colors, result.optimal) == (edges, colors, True)


def test_the_densest_component_bounds_the_colors_of_edges():
    graph = pmp_cli.from_edges([*itertools.combinations(range(9), 2), (9, 10)])
    result = pmp_cli.solve(graph, coloring="edges", attempts=1)
    assert (result.colors, result.optimal) == (9, True)


def test_statistics_account_for_the_whole_time():
    result = pmp_cli.solve(Family("ksat", 3, 3000).instance(4.2, 0), attempts=6)
    parts = result.statistics
    turns = sum(effort.seconds for effort in parts.subsolvers)
    assert turns + parts.reading_seconds + parts.presolve_seconds == pytest.approx(result.seconds, abs=0.002)
