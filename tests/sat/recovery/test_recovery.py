import random
from collections import Counter

import numpy as np
import pytest

from pmp_cli.csp.cover_walk import CoverSearch
from pmp_cli.csp.covers import cover_of_network
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.errors import Refuted
from pmp_cli.experiments import encodings, generators
from pmp_cli.model.problems import Coloring
from pmp_cli.model.xors import Xors
from pmp_cli.sat.recovery import auxiliaries, colors, covers, networks, problems
from pmp_cli.sat.recovery.gauss import solve_parities
from pmp_cli.sat.recovery.groups import find_groups
from pmp_cli.sat.recovery.problems import recover_domains
from pmp_cli.sat.recovery.screening import screen
from pmp_cli.sat.recovery.tuning import TUNING
from tests import encoded
from tests.tuning import retuned

CASES = 120


@pytest.fixture
def eager(monkeypatch):
    """Recover whatever the damage, which in a small formula would soon be too large a share."""
    tuning = retuned(
        TUNING,
        value_variables=0,
        gate_variables=1,
        covered_variables=0,
        misfits=2,
        other_clauses=9,
        largest_table=20,
    )
    for module in (auxiliaries, colors, covers, networks, problems):
        monkeypatch.setattr(module, "TUNING", tuning)


def some_solution(problem, seed):
    if isinstance(problem, covers.ExactCover):
        search = CoverSearch(problem, seed)
        return None if search.run(1_000_000) else search.sample()
    if isinstance(problem, Coloring):
        return extended(problem, [], random.Random(seed))
    if not len(problem.kinds):
        return np.array(
            [row.argmax() for row in np.split(problem.choices.allowed, problem.choices.offsets[1:-1])]
        )
    (search,) = (search for search in backend_for(problem).searchers() if search.name == "backtracking")
    search.start(None, seed)
    return None if search.run(10**9) else search.best()


def extended(coloring, colors, rng):
    if len(colors) == len(coloring.choices):
        return np.array(colors, np.int32)
    allowed = coloring.choices.allowed.reshape(-1, coloring.colors)[len(colors)]
    taken = {colors[min(edge)] for edge in coloring.ends.tolist() if max(edge) == len(colors)}
    for color in rng.sample(range(coloring.colors), coloring.colors):
        if (
            allowed[color]
            and color not in taken
            and (found := extended(coloring, [*colors, color], rng)) is not None
        ):
            return found
    return None


@pytest.mark.parametrize("family", encoded.FAMILIES[:-1])
def test_solutions_map_back_and_refutations_hold(family, eager):
    outcomes = Counter()
    for seed in range(CASES):
        clauses, variables = encoded.case(random.Random(seed), family)
        graph = encoded.graph_of(clauses, variables)
        try:
            formula = lower(graph)
            if formula.trivial or (recovery := recover_domains(formula)) is None:
                continue
            sample = some_solution(recovery.problem, seed)
        except Refuted:
            recovery = sample = None
        if sample is not None:
            assert not list(graph.violations(recovery.restore(sample).astype(np.int64))), seed
            outcomes["solved"] += 1
        elif recovery is None or recovery.equisatisfiable:
            assert not encoded.satisfiable(clauses), seed
            outcomes["refuted"] += 1
    assert outcomes["solved"] > CASES / 5 and outcomes["refuted"] > 0


@pytest.mark.parametrize("encoding", encoded.ENCODINGS)
def test_a_coloring_comes_back_whole(encoding):
    writer = encoded.coloring(random.Random(1), encoding, vertices=12, colors=5, density=1)
    del writer.clauses[-5:]
    formula = lower(encoded.graph_of(encoded.shuffled(writer), writer.top))
    recovery = recover_domains(formula)
    assert screen(formula).domains and recovery.equisatisfiable
    assert recovery.description == "a graph of 12 vertices and 65 edges, with 5 colors"


def test_a_few_other_clauses_shorten_the_lists():
    writer = encoded.coloring(random.Random(1), "seqcounter", vertices=40, colors=4, density=0.15)
    writer.clauses += [[-1, -6], [9, -14, -20]]
    recovery = recover_domains(lower(encoded.graph_of(encoded.shuffled(writer), writer.top)))
    assert recovery.description.endswith("with 4 colors, beside 2 other clauses")
    assert not recovery.equisatisfiable and np.count_nonzero(~recovery.problem.choices.allowed) == 2


@pytest.mark.parametrize("encoding", encodings.AT_MOST_ONE)
def test_pigeons_are_a_hall_set(encoding):
    with pytest.raises(Refuted, match="Hall set"):
        recover_domains(lower(encodings.pigeonholes(25, encoding).shuffled(1)))


@pytest.mark.parametrize("encoding", [*encodings.AT_MOST_ONE, "multivalued"])
def test_a_latin_square_is_an_exact_cover(encoding):
    graph = encodings.latin_square(generators.latin_square(14, 130, 1), encoding).shuffled(1)
    recovery = recover_domains(lower(graph))
    problem = recovery.problem
    search = CoverSearch(cover_of_network(problem) if encoding == "multivalued" else problem, 0)
    assert search.run(10**9) == 0
    assert not list(graph.violations(recovery.restore(search.sample()).astype(np.int64)))


def test_elimination_agrees_with_enumeration():
    every, refuted = np.array(list(np.ndindex((2,) * 9))), 0
    for seed in range(200):
        rng = random.Random(seed)
        rows = [rng.sample(range(1, 10), rng.randint(1, 5)) for _ in range(rng.randint(1, 12))]
        literals = np.array([rng.choice([-1, 1]) * v for row in rows for v in row], np.int32)
        xors = Xors(np.cumsum([0, *map(len, rows)]), literals)
        true = (every[:, np.abs(literals) - 1] == 1) == (literals > 0)
        holds = np.logical_xor.reduceat(true, xors.starts[:-1], axis=1).all(axis=1)
        sample = np.ones(9, np.int32)
        try:
            list(solve_parities(xors, sample))
        except Refuted:
            refuted += 1
            assert not holds.any()
        else:
            assert holds[(every == sample).all(axis=1)].all()
    assert 20 < refuted < 180


def test_groups_are_told_apart():
    xor, unequal = [[1, 2, 3], [-1, -2, 3], [2, -3, -1], [1, -2, -3]], [[4, -5, 6], [5, -6, -4]]
    groups = find_groups(lower(encoded.graph_of([*xor, *unequal, [1, 4], [1, -4], [2, 5, 7]], 7)))
    assert (groups.kinds, groups.alone) == ({"XOR": 1, "not-all-equal": 1, "table": 1}, 1)
    assert groups.xors.literals.tolist() == [1, 2, 3]


def test_screening():
    rows = generators.random_rows(3, 20_000, 2, 1, None)
    assert screen(lower(encodings.not_all_equal(20_000, rows).shuffled(1))) == (False, True, False)
    assert screen(lower(encodings.parities(20_000, rows).shuffled(1))) == (False, True, True)
    for variables in (50, 20_000):
        assert screen(lower(generators.random_ksat(3, variables, 4.2, 1))) == (False, False, False)
