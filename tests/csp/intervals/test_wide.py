"""Wide domains, from the file to the answer."""

import random
from itertools import permutations

import numpy as np
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.csp.intervals import solve
from pmp_cli.csp.presolve.narrowing import wide_values
from pmp_cli.formats.xcsp import parse
from scripts.benchmarks.schedules import FAMILIES, schedule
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
        holding("eq(mul(x0,x1,x2),x3)"),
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
