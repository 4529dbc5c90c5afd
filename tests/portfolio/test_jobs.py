"""With several jobs, the claims that no check covers: a refutation, a bound, and that no more exist."""

import random
import sys
import zlib
from functools import cached_property
from itertools import product
from types import FunctionType, ModuleType

import numpy as np
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.catalog import SUBSOLVERS
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.portfolio import Portfolio
from tests import encoded
from tests.formulas import models, random_clauses
from tests.model.constraints.enumeration import instance
from tests.small_graphs import chromatic_number, gnp, mycielski
from tests.weighted_formulas import random_weighted

JOBS = [2, 4, 16]


@pytest.fixture(autouse=True)
def short_switch_interval():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(before)


def sums(seed, objective="", scale=1):
    """Distinct numbers under two sums: the graph, and every solution. With an even seed there is one."""
    draw = random.Random(seed)
    weights = [draw.randint(1, 5) for _ in range(5)]
    planted = draw.sample(range(6), 5)
    total, odd = np.dot(planted, weights) + seed % 2 * 9, sum(planted[i] % 2 for i in (0, 1, 3))
    graph = instance(
        [[f"0..{5 * scale}"]] * 5,
        "".join(f"<intension>eq(mod(x{i},{scale}),0)</intension>" for i in range(5) if scale > 1)
        + "<allDifferent>x0 x1 x2 x3 x4</allDifferent>"
        f"<sum><list>x0 x1 x2 x3 x4</list><coeffs>{' '.join(map(str, weights))}</coeffs>"
        f"<condition>(eq,{total * scale})</condition></sum>"
        f"<sum><list>mod(x0,2) mod(x1,2) mod(x3,2)</list><condition>(eq,{odd})</condition></sum>",
        objective and f"<objectives><minimize>{objective}</minimize></objectives>",
    )
    solutions = [
        tuple(scale * value for value in x)
        for x in product(range(6), repeat=5)
        if len(set(x)) == 5 and np.dot(x, weights) == total and x[0] % 2 + x[1] % 2 + x[3] % 2 == odd
    ]
    return graph, solutions


def decides(result, satisfiable):
    assert result.status is (Status.SATISFIABLE if satisfiable else Status.UNSATISFIABLE)


def proves(result, optimum):
    decides(result, optimum is not None)
    assert optimum is None or (result.cost, result.bound) == (optimum, optimum)


def lists(found, expected):
    assert sorted(tuple(each.values.tolist()) for each in found if each.solved) == sorted(expected)
    assert found.exhausted


@pytest.mark.parametrize("jobs", JOBS)
class TestAgainstBruteForce:
    @pytest.mark.parametrize("only", [None, "cdcl"])
    def test_formulas(self, jobs, only):
        for seed in range(3):
            clauses = random_clauses(random.Random(seed), 20, 92)
            decides(pmp_cli.solve(clauses, jobs=jobs, only=only, seed=seed), encoded.satisfiable(clauses))

    def test_encoded_problems(self, jobs):
        for family in encoded.FAMILIES:
            clauses, variables = encoded.case(random.Random(jobs), family)
            result = pmp_cli.solve(encoded.graph_of(clauses, variables), jobs=jobs)
            decides(result, encoded.satisfiable(clauses))

    @pytest.mark.parametrize("only", [None, "cdcl", "backtracking"])
    def test_networks(self, jobs, only):
        for seed in range(4):
            graph, solutions = sums(seed + jobs)
            decides(pmp_cli.solve(graph, jobs=jobs, only=only, seed=seed), bool(solutions))

    @pytest.mark.parametrize("only", [None, "cdcl,tabu"])
    def test_chromatic_numbers(self, jobs, only):
        for ends in gnp(16, 0.5, jobs), mycielski(4):
            graph, fewest = pmp_cli.from_edges(ends), chromatic_number(ends, ends.max() + 1)
            proves(pmp_cli.solve(graph, jobs=jobs, only=only), fewest)
            decides(pmp_cli.solve(graph, colors=fewest - 1, jobs=jobs, only=only), False)

    @pytest.mark.parametrize("only", [None, "core-guided", "core-guided,psp,clause-weighting"])
    def test_maxsat(self, jobs, only):
        for seed in range(3):
            case = random_weighted(seed + 5 * jobs)
            proves(pmp_cli.solve(case.graph, jobs=jobs, only=only), case.optimum)

    @pytest.mark.parametrize(
        ("only", "scale"),
        [
            (None, 1),
            ("cdcl", 1),
            ("backtracking,neighborhoods", 1),
            (None, 1001),
            ("interval-backtracking", 1),
        ],
    )
    def test_objectives(self, jobs, only, scale):
        for seed in range(2):
            graph, solutions = sums(seed + jobs, "add(mul(3,x0),dist(x1,x2))", scale)
            optimum = min((3 * x[0] + abs(x[1] - x[2]) for x in solutions), default=None)
            proves(pmp_cli.solve(graph, optimize=True, jobs=jobs, only=only), optimum)

    def test_all_solutions_and_optima(self, jobs):
        graph, solutions = sums(jobs)
        lists(pmp_cli.solutions(graph, 1000, jobs=jobs), solutions)
        least = min(x[0] for x in solutions)
        optima = pmp_cli.solutions(sums(jobs, "x0")[0], optima=1000, jobs=jobs)
        lists(optima, [x for x in solutions if x[0] == least])
        clauses = random_clauses(random.Random(jobs), 6, 12)
        expected = [tuple(literal > 0 for literal in model) for model in models(clauses, 6)]
        lists(pmp_cli.solutions(pmp_cli.from_clauses(clauses, 6), 100, jobs=jobs), expected)


def shared_state(subsolvers):
    """A fingerprint of each attribute that can be reached from the subsolvers, which their copies share."""
    state, seen, waiting = {}, {}, list(subsolvers)
    while waiting:
        holder = waiting.pop()
        if id(holder) in seen or isinstance(holder, Context | Incumbent | ModuleType | type):
            continue
        seen[id(holder)] = holder
        if isinstance(holder, list | tuple):
            waiting += holder
        elif isinstance(holder, FunctionType):
            waiting += [cell.cell_contents for cell in holder.__closure__ or ()]
        for name, value in getattr(holder, "__dict__", {}).items():
            contents = zlib.crc32(value.tobytes()) if isinstance(value, np.ndarray) else None
            state[id(holder), name] = holder, value, len(value) if isinstance(value, list) else contents
            waiting.append(value)
    return state, seen


def knapsack(most):
    """Too hard to be proved in a first turn."""
    draw, items = random.Random(0), " ".join(f"x{item}" for item in range(24))
    sizes, gains = (" ".join(str(draw.randint(50, 99)) for _ in range(24)) for _ in range(2))
    return instance(
        [[f"0..{most}"]] * 24,
        f"<sum><list>{items}</list><coeffs>{sizes}</coeffs><condition>(eq,{801 * most})</condition></sum>",
        f'<objectives><maximize type="sum"><list>{items}</list><coeffs>{gains}</coeffs></maximize>'
        "</objectives>",
    )


def test_no_subsolver_changes_what_its_copies_share(monkeypatch):
    """A `cached_property` may be filled in, since it has the same value whoever asks first."""
    solve, ran = Portfolio.solve, set()

    def watched(portfolio, *arguments, **named):
        before, known = shared_state(portfolio.subsolvers)
        try:
            return solve(portfolio, *arguments, **named)
        finally:
            ran.update(task.subsolver.name for task in portfolio.tasks if task.run.work)
            for (owner, name), (holder, value, contents) in shared_state(portfolio.subsolvers)[0].items():
                if (owner, name) in before:
                    assert before[owner, name][1] is value and before[owner, name][2] == contents, name
                elif owner in known:
                    assert isinstance(getattr(type(holder), name, None), cached_property), name

    monkeypatch.setattr(Portfolio, "solve", watched)
    hard = random_clauses(random.Random(0), 40, 260)
    cut = [[sign * (a + 1), sign * (b + 1)] for a, b in gnp(30, 0.2, 0).tolist() for sign in (1, -1)]
    parity = [[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3]]
    xors = [[(abs(x) + shift) * x // abs(x) for x in row] for shift in range(20) for row in parity]
    rows = [" ".join(f"x{4 * i + j}" for j in range(4)) for i in range(4)]
    rows += [" ".join(f"x{4 * j + i}" for j in range(4)) for i in range(4)]
    latin = instance([["0..3"]] * 16, "".join(f"<allDifferent>{row}</allDifferent>" for row in rows))
    dense = pmp_cli.from_edges(gnp(60, 0.5, 0))
    problems = [hard, sums(2)[0], latin, dense.with_colors(10), xors, dense]
    problems += [pmp_cli.from_edges(gnp(400, 0.03, 0)), knapsack(10**6), knapsack(9)]
    problems += [pmp_cli.from_clauses([], 40, soft=soft) for soft in (hard, cut)]
    first_solution = {"neighborhoods": "min-conflicts", "interval-lns": "interval-backtracking"}
    for name in SUBSOLVERS:
        for problem in problems:
            pmp_cli.solve(problem, only=[name, first_solution.get(name, name)], attempts=3)
        assert name in ran
