"""The optima are exactly those of brute force."""

import json
import random
import threading
from itertools import combinations, product

import pytest

import pmp_cli
from pmp_cli.driver import optima
from pmp_cli.maxsat import solve as maxsat
from tests.cli.processes import TINY, pmp, write
from tests.weighted_formulas import random_weighted

TIED = "h 1 2 3 0\n2 -1 0\n2 -2 0\n2 -3 0\n"  # One of three, at a cost of 2.


def check(problem, costs, best=min, **options):
    """`costs` has each solution. Return how many optima there are."""
    result = pmp_cli.solve(problem, optima=10_000, **options)
    if not costs:
        assert (result.status, result.optima) == ("unsatisfiable", ())
        return 0
    optimum = best(costs.values())
    expected = sorted(values for values, cost in costs.items() if cost == optimum)
    assert sorted(tuple(each.values.tolist()) for each in result.optima) == expected
    assert all((each.cost, each.bound, each.optimal) == (optimum, optimum, True) for each in result.optima)
    assert result.more_optima is False
    return len(expected)


@pytest.mark.parametrize("flips", [True, False])
def test_maxsat(flips, monkeypatch):
    if not flips:
        monkeypatch.setattr(optima, "_flips", lambda *_: iter(()))
    counts = []
    for seed in range(12 if flips else 6):
        formula = random_weighted(seed, 5)
        costs = {values: formula.cost(values) for values in product((0, 1), repeat=5)}
        counts.append(
            check(formula.graph, {values: cost for values, cost in costs.items() if cost is not None})
        )
    assert max(counts) > 2


@pytest.mark.parametrize("turn", [1, 1e9])
def test_cores_go_on_from_one_optimum_to_the_next_and_other_searches_may_step_in(turn, monkeypatch):
    monkeypatch.setattr("pmp_cli.maxsat.optima.OPENING_WORK", turn)
    monkeypatch.setattr("pmp_cli.maxsat.optima.PATIENCE", 0)
    monkeypatch.setattr("pmp_cli.driver.optima._flips", lambda *_: iter(()))
    searches, optimize = [], maxsat.solve
    monkeypatch.setattr(maxsat, "solve", lambda *given: searches.append(1) or optimize(*given))
    optima = 0
    for seed in range(10):
        draw = random.Random(seed)
        edges = draw.sample(list(combinations(range(1, 10), 2)), 12)
        weights = [draw.choice([1, 1, 1, 2]) for _ in range(9)]
        hard = [[-1], *([-a, -b] for a, b in edges)]
        costs = {
            x: sum(weight * (1 - taken) for weight, taken in zip(weights, x, strict=True))
            for x in product((0, 1), repeat=9)
            if not x[0] and not any(x[a - 1] and x[b - 1] for a, b in edges)
        }
        optima += check(pmp_cli.from_clauses(hard, soft=[[v] for v in range(1, 10)], weights=weights), costs)
    assert optima > 15 and (len(searches) == 10) == (turn > 1)


def test_xor_lines_assumptions_and_projections_hold_among_the_optima():
    costs = {(1, b, c): 1 for b, c in [(0, 0), (1, 1)]}
    assert check(b"p cnf 3 2\n-1 0\nx 1 2 3 0\n", costs, optimize=True, assumptions=[1]) == 2
    result = pmp_cli.solve(b"p cnf 3 2\nc ind 3 0\n1 0\n-1 0\n", optimize=True, optima=9)
    assert sorted(each.by_name[3] for each in result.optima) == [False, True] and result.more_optima is False


@pytest.mark.parametrize(
    ("kind", "function"), [("sum", sum), ("maximum", max), ("nValues", lambda x: len(set(x)))]
)
@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
def test_xcsp(kind, function, goal, best):
    pairs = random.Random(kind + goal).sample(list(combinations(range(4), 2)), 3)
    text = (
        '<instance format="XCSP3" type="COP"><variables><array id="x" size="[4]">0..2</array></variables>'
        f"<constraints>{''.join(f'<intension>ne(x[{a}],x[{b}])</intension>' for a, b in pairs)}</constraints>"
        f'<objectives><{goal} type="{kind}">x[]</{goal}></objectives></instance>'
    )
    costs = {x: function(x) for x in product(range(3), repeat=4) if all(x[a] != x[b] for a, b in pairs)}
    assert check(text.encode(), costs, best)


@pytest.mark.parametrize("seed", range(3))
def test_colorings(seed):
    edges = random.Random(seed).sample(list(combinations(range(5), 2)), 5 + seed)
    costs = {x: max(x) for x in product(range(1, 5), repeat=5) if all(x[a] != x[b] for a, b in edges)}
    assert check(pmp_cli.from_edges(edges, 5), costs)


@pytest.mark.parametrize(("count", "more"), [(1, [True]), (2, [True, True]), (3, [True, True, False])])
def test_it_says_whether_more_exist_even_when_all_that_were_asked_for_came(count, more):
    results = pmp_cli.solutions(TIED.encode(), optima=count)
    assert [result.more_optima for result in results] == more and results.exhausted == (count == 3)


def test_a_stop_leaves_it_open_whether_more_exist():
    results = pmp_cli.solutions(TIED.encode(), optima=3, cancel=(stop := threading.Event()))
    assert next(results).more_optima
    stop.set()
    assert [result.more_optima for result in results] == [None] and not results.exhausted


def test_an_unproved_cost_gives_no_optima():
    result = pmp_cli.solve(
        b"p wcnf 2 4\n2 1 2 0\n2 -1 2 0\n2 1 -2 0\n2 -1 -2 0\n", "pbp", optima=5, attempts=1
    )
    assert (result.cost, result.optimal, result.optima, result.more_optima) == (2, False, (), None)
    assert "not proved optimal" in result.warnings[-1]


def test_it_needs_an_objective_and_takes_the_place_of_a_count():
    with pytest.raises(pmp_cli.InputError, match="--optimize to take it as MaxSAT"):
        pmp_cli.solve(TINY.encode(), optima=2)
    with pytest.raises(pmp_cli.InputError, match="either"):
        next(pmp_cli.solutions(TIED.encode(), 2, optima=2))


def test_the_command_and_verify(tmp_path):
    path = write(tmp_path / "tied.wcnf", TIED)
    run = pmp("solve", path, "--optima", 5, "--format", "competition")
    assert run.returncode == 30 and "found 3 of the 5 optima asked for; no more exist" in run.stderr
    assert run.stdout.count("s OPTIMUM FOUND") == 3 and run.stdout.count("c more optima: no") == 1
    forged = "c file: {}\nc more optima: no\no {}\ns OPTIMUM FOUND\nv {}\n".format
    checked = pmp("verify", path, input=run.stdout + forged(path, 2, "100") + forged(path, 4, "110"))
    assert [line.partition(": ")[2] for line in checked.stdout.splitlines()] == [
        *["valid"] * 3,
        "invalid: it repeats an earlier optimum",
        "invalid: its cost is not that of the first optimum",
    ]


def test_resuming_adds_the_optima_that_are_missing(tmp_path):
    path, results = write(tmp_path / "tied.wcnf", TIED), tmp_path / "results.jsonl"
    for asked in [], ["--optima", 2], ["--optima", 9]:
        assert pmp("solve", path, *asked, "--format", "json", "-o", results, "--resume").returncode == 0
    plain, *listed = map(json.loads, results.read_text().splitlines())
    assert "more_optima" not in plain and [record["more_optima"] for record in listed] == [True, True, False]
    assert len({tuple(record["assignment"]) for record in listed}) == 3
