import math
import random

import networkx as nx
import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver import inference
from pmp_cli.experiments.families import Family


def ksat(variables, alpha, seed=0):
    return Family("ksat", 3, variables, False).instance(alpha, seed)


@pytest.fixture
def no_exact(retune):
    retune(inference, most_literals=-1, listed=2)


def test_the_bethe_count_is_exact_on_trees():
    for seed in range(10):
        rng = random.Random(seed)
        clauses = [
            [rng.choice([-1, 1]) * variable for variable in (rng.randint(1, first - 1), first, first + 1)]
            for first in range(2, 40, 2)
        ]
        formula = pmp_cli.from_clauses([*clauses, [7]], variables=45)
        tree = nx.random_labeled_tree(30, seed=seed)
        graph = pmp_cli.from_edges(
            tree, lists={vertex: rng.sample([1, 2, 3, 4], 2) for vertex in range(0, 30, 3)}
        )
        for problem, colors in (formula, None), (graph, 4):
            estimate, count = (pmp_cli.count(problem, method, colors=colors) for method in ("bp", "exact"))
            assert estimate.count is None and estimate.log10 == pytest.approx(count.log10, abs=0.01)


def test_a_large_random_formula_gets_estimates_that_say_so():
    formula = ksat(1000, 3)
    count, found = pmp_cli.count(formula), pmp_cli.marginals(formula)
    assert (count.exact, count.method, count.satisfiable) == (False, "bp", True)
    assert count.log10 * math.log(10) / 1000 == pytest.approx(0.27, abs=0.02)
    assert (found.exact, found.method) == (False, "bp")
    drawn = list(pmp_cli.sample(formula, 40))
    assert {(result.uniform, result.stage.partition("+")[0]) for result in drawn} == {(False, "bp-dec")}
    shares = np.mean([result.values for result in drawn], axis=0)
    assert np.corrcoef(shares, [row["true"] for row in found.marginals.values()])[0, 1] > 0.9


def test_colorings_are_sampled_by_chains():
    drawn = list(pmp_cli.sample(Family("coloring", 3, 500, False).instance(3.5, 0), 5, colors=3))
    assert {(result.uniform, result.stage) for result in drawn} == {(False, "pbp+gibbs")}
    assert len({result.values.tobytes() for result in drawn}) == 5


def test_short_loops_give_no_figures(no_exact):
    king = nx.strong_product(nx.path_graph(20), nx.path_graph(20))
    repeated = [[at, at + 1, sign * (at + 2)] for at in range(1, 200) for sign in (1, -1)]
    for problem, colors in (king, 6), (nx.grid_2d_graph(30, 30), 3), (repeated, None):
        count = pmp_cli.count(problem, colors=colors)
        assert count.log10 is None and count.satisfiable and "short loops" in count.reason
        with pytest.raises(pmp_cli.NoEstimate, match="short loops"):
            pmp_cli.marginals(problem, colors=colors)


def test_without_a_known_solution_there_are_no_figures():
    count = pmp_cli.count(ksat(2000, 5), timeout=0.5)
    assert (count.log10, count.satisfiable, count.reason) == (None, None, "out of time")
    (result,) = pmp_cli.sample(ksat(2000, 5), 3, timeout=0.3)
    assert result.status is pmp_cli.Status.UNSATISFIED
    assert pmp_cli.count(ksat(120, 6)).count == 0


@pytest.mark.parametrize(("kind", "below", "above"), [("ksat", 4.18, 4.33), ("coloring", 4.55, 4.85)])
def test_the_complexity_changes_sign_at_the_threshold(kind, below, above):
    family = Family(kind, 3, 20_000, False)
    low, high = (
        pmp_cli.marginals(family.instance(at, 1), "sp", colors=family.colors) for at in (below, above)
    )
    assert 0.03 > low.complexity > 0 > high.complexity > -0.03 and 0.4 < low.frozen < high.frozen < 1
    trivial = pmp_cli.marginals(family.instance(3, 1), "sp", colors=family.colors, epsilon=1e-6)
    assert (trivial.complexity, trivial.frozen) == pytest.approx((0, 0), abs=1e-4)


def test_gibbs_chains_in_different_clusters_have_not_converged():
    equal = [[sign * at, -sign * (at + 1)] for at in range(1, 6) for sign in (1, -1)]
    assert not pmp_cli.marginals(equal, "gibbs").converged
    assert pmp_cli.marginals([[1, 2, 3], [-1, 2]], "gibbs").converged


def test_a_projection_has_no_estimate():
    count = pmp_cli.count(b"p cnf 2 1\nc p show 1 0\n1 2 0\n", "bp")
    assert count.log10 is None and "projection" in count.reason
