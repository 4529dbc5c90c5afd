import itertools
import random

import numpy as np
import pytest

import pmp_cli
from pmp_cli.coloring import presolve
from pmp_cli.coloring.presolve import find_clique, greedy_coloring
from pmp_cli.driver.lowering import lower
from pmp_cli.errors import Refuted
from pmp_cli.model.problems import Formula
from pmp_cli.sat.presolve import drop_pure_literals
from tests import equations, small_problems


def simplify(problem):
    if isinstance(problem, Formula):
        return drop_pure_literals(problem), lambda sample: sample
    return presolve.simplify(problem)


def samples(problem):
    """The solutions of a lowered problem."""
    kind = equations.clause_factors if isinstance(problem, Formula) else equations.edge_factors
    factors = list(kind(problem))
    lists = problem.choices.allowed.reshape(len(problem.choices), -1)
    for sample in itertools.product(*map(np.flatnonzero, lists)):
        if all(table[tuple(sample[v] for v in scope)] for scope, table in factors):
            yield np.array(sample, np.int32)


@pytest.mark.parametrize("form", [small_problems.cnf, small_problems.col])
def test_lowering_keeps_every_solution_and_simplifying_keeps_some(form):
    for seed in range(150):
        text, colors, solutions = form(random.Random(seed))
        graph = pmp_cli.read(text.encode())
        try:
            problem = lower(graph.with_colors(colors) if colors else graph)
            core, complete = simplify(problem)
        except Refuted:
            assert not solutions, text
            continue
        assert {tuple(problem.choices.values_of(sample)) for sample in samples(problem)} == solutions, text
        kept = {tuple(problem.choices.values_of(complete(s))) for s in itertools.islice(samples(core), 50)}
        assert kept <= solutions and bool(kept) == bool(solutions), text


def test_peeling_and_pure_literals_go_on_to_the_end():
    path = pmp_cli.from_edges([(v, v + 1) for v in range(50)]).with_colors(2)
    ladder = pmp_cli.from_clauses([[v, -v - 1] for v in range(1, 50)])
    assert [simplify(lower(graph))[0].constraints for graph in (path, ladder)] == [0, 0]


def test_an_odd_cycle_is_refuted_with_two_colors():
    with pytest.raises(Refuted, match="propagates"):
        simplify(lower(pmp_cli.from_edges([(v, (v + 1) % 9) for v in range(9)]).with_colors(2)))


def test_a_planted_clique_is_found_and_a_tree_takes_two_colors():
    rng = random.Random(1)
    pairs = [(a, b) for a in range(100) for b in range(a) if a < 12 or rng.random() < 0.2]
    assert find_clique(np.array(pairs, np.int32), 100, 10**6).tolist() == list(range(12))
    tree = np.array([(v, rng.randrange(v)) for v in range(1, 500)], np.int32)
    assert greedy_coloring(tree, 500).max() == 1
