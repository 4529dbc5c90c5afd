"""Wide domains, from the file to the answer."""

import random
from itertools import permutations, product

import numpy as np
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.csp.intervals import solve
from pmp_cli.csp.intervals.presolve.flattening import flatten
from pmp_cli.csp.presolve.narrowing import wide_values
from pmp_cli.explanation.constraints import ConstraintParts
from pmp_cli.explanation.oracle import Oracle
from pmp_cli.formats.xcsp import parse
from scripts.benchmarks.schedules import FAMILIES, schedule
from tests.intervals import searched_solutions
from tests.model.constraints import enumeration
from tests.model.constraints.test_objective import DEFINITIONS, drawn
from tests.tuning import retuned

ALONE = ["interval-backtracking", "interval-lns"]
TOP = 2**31 - 1


def wide(constraints, count=3, objectives="", values=f"0..{TOP}"):
    return enumeration.instance(
        [[values]] * count, constraints, objectives and f"<objectives>{objectives}</objectives>"
    )


def holding(*predicates):
    return "".join(f"<intension>{predicate}</intension>" for predicate in predicates)


def tasks(name, lengths, more=""):
    origins = " ".join(f"x{task}" for task in range(len(lengths)))
    return (
        f"<{name}><origins>{origins}</origins><lengths>{' '.join(map(str, lengths))}</lengths>{more}</{name}>"
    )


@pytest.mark.parametrize(
    "constraints",
    [
        tasks("cumulative", [10**6] * 40, "<heights>1x40</heights><condition>(le,4)</condition>"),
        tasks("noOverlap", range(10**6, 10**6 + 40)),
        "<element><list>x2 x3 x4</list><index>x0</index><value>x1</value></element>"
        + holding("gt(x1,2000000000)"),
        holding("or(eq(x0,0),eq(x1,add(x2,x3,300)))", "gt(x0,5)", "gt(x2,1000000000)"),
        holding("eq(mul(x0,x1),1000036000099)", "gt(x0,1000000)", "gt(x1,x0)"),
        holding("eq(mod(x0,86400),3600)", "eq(div(x0,86400),20000)", "eq(dist(x0,x1),7)"),
        "<allDifferent>" + " ".join(f"x{i}" for i in range(40)) + "</allDifferent>",
        "<extension><list>x0</list><conflicts>0..2000000000</conflicts></extension>",
        "<maximum><list>x0 x1</list><condition>(eq,x2)</condition></maximum>"
        "<minimum><list>x0 x1</list><condition>(gt,1500000000)</condition></minimum>",
    ],
)
def test_no_value_is_listed(constraints):
    assert pmp_cli.solve(wide(constraints, 40)).status is Status.SATISFIABLE


@pytest.mark.parametrize(
    ("predicates", "stages"),
    [
        (["lt(x0,x1)", "lt(x1,x2)", "lt(x2,x0)"], {"presolve"}),  # Bounds would creep for 2^31 steps.
        (["lt(max(x0,x1),x2)", "or(lt(x2,x0),lt(x2,x1))"], {"interval-backtracking"}),
        (["eq(add(mul(2,x0),x2),mul(2,x1))", "eq(mod(x2,2),1)"], {"cdcl"}),
    ],
)
def test_refutations_do_not_walk_through_the_values(predicates, stages):
    result = pmp_cli.solve(wide(holding(*predicates)))
    assert result.status is Status.UNSATISFIABLE and result.stage in stages


@pytest.mark.parametrize("method", ["pbp", "psp", "bp-dec"])
def test_a_named_method_refuses_what_it_would_have_to_list(method):
    result = pmp_cli.solve(wide(holding("lt(x0,x1)"), 30, values="0..999999"), method=method)
    assert result.status is Status.UNSUPPORTED
    assert "30,000,000 values in wide domains" in result.error and "--method auto" in result.error


@pytest.mark.parametrize(
    "constraints",
    [
        holding("ge(mul(x0,x1,x2),x3)"),
        tasks(
            "cumulative",
            [5] * 10,
            f"<heights>{9 * 10**17}x10</heights><condition>(le,{9 * 10**17})</condition>",
        ),
    ],
)
def test_numbers_that_would_overflow_are_refused(constraints):
    result = pmp_cli.solve(wide(constraints, 10))
    assert result.status is Status.UNSUPPORTED and "overflows 64 bits" in result.error


def test_values_that_the_file_lists_do_not_count_as_wide():
    pairs = "".join(f"({value},{value // 2})" for value in range(3000))
    table = f"<extension><list>x0 x1</list><supports>{pairs}</supports></extension>"
    look_up = "<element><list>7 2999</list><index>x0</index><value>x2</value></element>"
    assert wide_values(wide(table + look_up, 4, values="0..2999")) == 3000


def test_all_solutions_and_all_optima_are_found():
    graph = wide(holding("eq(add(x0,x1),4294967291)"), 2, "<minimize>dist(x0,x1)</minimize>")
    solutions = pmp_cli.solutions(graph, 10)
    assert sorted(TOP - each.values[0] for each in solutions) == [0, 1, 2, 3] and solutions.exhausted
    optima = pmp_cli.solutions(graph, optima=10, optimize=True)
    assert sorted(TOP - each.values[0] for each in optima) == [1, 2] and optima.exhausted


@pytest.mark.parametrize("name", DEFINITIONS)
@pytest.mark.parametrize("only", [ALONE, ["cdcl"]])
def test_every_objective_reaches_the_optimum_of_brute_force(name, only, monkeypatch):
    monkeypatch.setattr(solve, "only_intervals", lambda _: True)
    for seed in range(8 if only == ALONE else 2):
        graph, maximize, _ = drawn(name, seed)
        if name != "lex" or all(len(term) == 1 for term in graph.objective.terms[1:]):
            costs = [graph.objective.cost(np.array(x)) for x in enumeration.assignments(graph)]
            result = pmp_cli.solve(graph, optimize=True, only=only, seed=seed)
            assert result.optimal and graph.objective.cost(result.values) == (max if maximize else min)(costs)


def shortest(lengths, heights, capacity, releases):
    """Some order of the tasks, each put as early as it fits, gives the shortest schedule."""

    def makespan(order):
        placed = []
        for task in order:
            for start in sorted({releases[task], *(end for _, end, _ in placed if end > releases[task])}):
                moments = [start, *(a for a, _, _ in placed if start < a < start + lengths[task])]
                if all(
                    sum(h for a, b, h in placed if a <= t < b) + heights[task] <= capacity for t in moments
                ):
                    break
            placed.append((start, start + lengths[task], heights[task]))
        return max(end for _, end, _ in placed)

    return min(map(makespan, permutations(range(len(lengths)))))


@pytest.mark.parametrize("scale", [1, 86_399])
def test_schedules_are_as_short_as_the_best_order_makes_them(scale):
    for seed in range(40):
        chance = random.Random(seed)
        lengths, releases = ([chance.randint(low * scale, 9 * scale) for _ in range(5)] for low in (1, 0))
        heights, capacity = [chance.randint(1, 4) for _ in lengths], chance.randint(4, 6)
        demands = f"<heights>{' '.join(map(str, heights))}</heights><condition>(le,{capacity})</condition>"
        constraints = tasks("cumulative", lengths, demands) if seed % 2 else tasks("noOverlap", lengths)
        constraints += holding(*(f"ge(x{task},{release})" for task, release in enumerate(releases)))
        ends = " ".join(f"add(x{task},{length})" for task, length in enumerate(lengths))
        graph = wide(constraints, 5, f'<minimize type="maximum">{ends}</minimize>')
        result = pmp_cli.solve(graph, optimize=True, only=ALONE, attempts=3, iterations=20)
        best = shortest(lengths, *((heights, capacity) if seed % 2 else ([1] * 5, 1)), releases)
        assert result.bound <= best == result.cost, seed
        assert result.optimal or (seed % 2 and scale > 1), (
            seed
        )  # Fine times under a capacity are slow to prove.


@pytest.mark.parametrize("family", FAMILIES)
def test_the_unit_of_time_changes_no_optimum(family):
    size = {"job-shop": 4, "project": 8, "tour": 7}[family]
    coarse, fine = (
        pmp_cli.solve(parse(schedule(family, size, 1, scale).encode()), optimize=True) for scale in (1, 3600)
    )
    assert coarse.optimal and fine.optimal
    assert coarse.cost == fine.cost // 3600


def test_neighborhoods_move_a_whole_schedule_up_and_a_seed_repeats():
    graph = parse(schedule("job-shop", 9, 1, 3600).encode())
    runs = [pmp_cli.solve(graph, optimize=True, jobs=2, attempts=1, iterations=40) for _ in range(2)]
    assert (runs[0].values == runs[1].values).all()
    assert any(effort.solutions for effort in runs[0].statistics.subsolvers if effort.name == "interval-lns")


def test_the_general_engine_goes_on_from_a_solution_on_bounds(monkeypatch):
    monkeypatch.setattr(solve, "TUNING", retuned(solve.TUNING, value_work=0.1, schedule_weight=0))
    graph = parse(schedule("job-shop", 10, 1).encode())
    assert graph.domains.wide.all()
    result = pmp_cli.solve(
        graph, optimize=True, only=["interval-backtracking", "neighborhoods"], attempts=3, iterations=30
    )
    solutions = {effort.name: effort.solutions for effort in result.statistics.subsolvers}
    assert solutions["interval-backtracking"] and solutions["neighborhoods"]


def array(count, constraints, objective="", values="0..1000000"):
    objectives = objective and f"<objectives>{objective}</objectives>"
    return pmp_cli.read(
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}">'
        f'<variables><array id="x" size="[{count}]">{values}</array></variables>'
        f"<constraints>{constraints}</constraints>{objectives}</instance>".encode()
    )


WIDE_GLOBALS = [
    "<binPacking><list>x[]</list><sizes>2x{n}</sizes><condition>(le,5)</condition></binPacking>",
    "<precedence>x[]</precedence>",
    "<regular><list>x[]</list><transitions>(a,≥70,b)(b,≠71,b)(b,71,a)</transitions>"
    "<start>a</start><final>b</final></regular>",
    "<allEqual>x[]</allEqual>",
    "<allEqual><list>x[]</list><except>0 71</except></allEqual>",
    "<allDifferent>x[]</allDifferent>",
    "<allDifferent><list>x[]</list><except>1 71</except></allDifferent>",
    "<nValues><list>x[]</list><condition>(eq,2)</condition></nValues>",
]


@pytest.mark.parametrize("constraint", WIDE_GLOBALS)
def test_a_global_constraint_takes_a_model_that_follows_its_file(constraint):
    small, large = (array(n, constraint.format(n=n) + holding("ne(x[0],1)")) for n in (50, 500))
    assert pmp_cli.solve(large).solved
    views = [sum(len(each.scope) for each in flatten(graph).primitives) for graph in (small, large)]
    assert views[1] < 12 * views[0]


@pytest.mark.parametrize(
    "constraint",
    [
        *WIDE_GLOBALS,
        "<binPacking><list>x[]</list><sizes>1 2 3</sizes><condition>(eq,3)</condition></binPacking>",
    ],
)
def test_it_has_the_same_solutions_on_bounds_and_on_values(constraint):
    """The domains are too large for the reader to list, and a further constraint leaves a few values."""
    few = [0, 1, 2, 70, 71]
    kept = holding(*(f"in(x[{i}],set({','.join(map(str, few))}))" for i in range(3)))
    graph = array(3, constraint.format(n=3) + kept, values="0..99")
    expected = {values for values in product(few, repeat=3) if not any(graph.violations(values))}
    assert 0 < len(expected) < 125
    assert {tuple(values[1:4]) for values in searched_solutions(flatten(graph))} == expected
    assert {tuple(result.values) for result in pmp_cli.solutions(graph, 1000)} == expected


def test_a_precedence_without_values_orders_all_that_the_domains_have():
    found = pmp_cli.solutions(array(3, "<precedence>x[]</precedence>", values="5 7 9..1000000"), 100)
    assert sorted(tuple(one.values) for one in found) == [
        (5, 5, 5),
        (5, 5, 7),
        (5, 7, 5),
        (5, 7, 7),
        (5, 7, 9),
    ]


@pytest.mark.parametrize("top", [6000, 10**6])
def test_a_chain_of_precedences_takes_work_in_proportion(top):
    links = [f"le(add(x[{i}],2),x[{i + 1}])" for i in range(2000)]
    random.Random(0).shuffle(links)
    graph = array(2001, holding(*links), "<minimize>x[2000]</minimize>", f"0..{top}")
    result = pmp_cli.solve(graph, attempts=1)
    assert (result.cost, result.optimal, result.stage) == (4000, True, "interval-backtracking")


@pytest.mark.parametrize(
    ("count", "values", "predicates", "status"),
    [
        (3, "1..4000000000", ["eq(mod(x[0],x[1]),x[2])", "gt(x[2],3000000000)"], Status.SATISFIABLE),
        (4, "1..4000000000", ["eq(mul(x[0],x[1],x[2]),x[3])", "gt(x[0],x[1])"], Status.SATISFIABLE),
        (
            3,
            "1..4000000000",
            ["lt(mul(x[0],x[1],x[2]),8)", "gt(min(x[0],x[1],x[2]),1)"],
            Status.UNSATISFIABLE,
        ),
        (3, "-1..5000", ["le(max(x[0],x[1],x[2]),2)", "eq(sqr(mul(x[0],x[1],x[2])),16)"], Status.SATISFIABLE),
        (2, f"{10**12}..{2 * 10**12}", ["eq(add(x[0],3600000),x[1])"], Status.SATISFIABLE),
        (3, "1..4000000000", ["gt(mul(x[0],x[1],x[2]),5)"], Status.UNSUPPORTED),
    ],
)
def test_overflow_is_judged_on_tightened_bounds(count, values, predicates, status):
    assert pmp_cli.solve(array(count, holding(*predicates), values=values)).status is status


def test_bounds_take_over_a_narrow_product_that_could_overflow():
    digits = ",".join(f"x[{i}]" for i in range(21))
    assert pmp_cli.solve(array(21, holding(f"eq(add({digits}),mul({digits}))"), values="1..9")).solved


@pytest.mark.parametrize("top", [299, 300, 450, 10**6])
def test_a_cycle_of_precedences_is_explained_in_a_few_searches(top, monkeypatch):
    searches, search = [], Oracle.search
    monkeypatch.setattr(Oracle, "search", lambda *given: searches.append(1) or search(*given))
    monkeypatch.setattr(ConstraintParts, "load", lambda *_: None)
    graph = array(300, holding(*(f"lt(x[{i}],x[{(i + 1) % 300}])" for i in range(300))), values=f"0..{top}")
    explanation = pmp_cli.explain(graph)
    assert explanation.minimal and len(explanation.constraints) == 300 and len(searches) < 5


def test_a_chain_that_is_too_long_for_its_domain_is_not_taken_for_the_cycle():
    graph = array(70, holding(*(f"lt(x[{i}],x[{(i + 1) % 70}])" for i in range(70))), values="0..59")
    assert len(pmp_cli.explain(graph).constraints) == 60
