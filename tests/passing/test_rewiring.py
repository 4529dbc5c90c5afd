import numpy as np
import pytest

from pmp_cli.coloring import rewiring as graphs
from pmp_cli.driver.lowering import lower
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.model.problems import Choices, Coloring
from pmp_cli.sat.rewiring import rewired


def test_a_formula_keeps_its_density_lengths_and_degrees():
    whole = lower(random_ksat(4, 20_000, 9.5, 1))
    small = rewired(whole, 10, seed=1)
    assert len(small.choices) == 2000
    assert small.constraints == pytest.approx(19_000, rel=0.005)
    assert np.diff(small.starts).mean() == pytest.approx(4, rel=0.002)
    spreads = [np.bincount(np.abs(formula.literals))[1:].std() for formula in (small, whole)]
    assert spreads[0] == pytest.approx(spreads[1], rel=0.03)
    assert not np.array_equal(small.literals, rewired(whole, 10, seed=2).literals)


@pytest.mark.parametrize("degree", [4.6, 13, 33])
def test_a_graph_keeps_its_density_and_has_no_loop_or_double_edge(degree):
    small = graphs.rewired(lower(random_graph(30_000, degree, 1).with_colors(5)), 10, seed=1)
    assert (len(small.choices), small.colors) == (3000, 5)
    assert small.constraints == pytest.approx(1500 * degree, rel=0.01)
    assert (small.ends[:, 0] < small.ends[:, 1]).all()
    assert len(np.unique(small.ends, axis=0)) == small.constraints


@pytest.mark.parametrize(("k", "alpha"), [(3, 4.2), (5, 19.8)])
def test_a_planted_formula_has_no_stand_in(k, alpha):
    assert rewired(lower(random_ksat(k, 20_000, alpha, 1, planted=True)), 10, seed=1) is None


@pytest.mark.parametrize("variables", [4, 60])
def test_nor_has_a_formula_of_few_variables(variables):
    assert rewired(lower(random_ksat(3, variables, 4, 1)), 10, seed=1) is None


def test_nor_has_a_grid():
    grid = np.arange(200 * 200, dtype=np.int32).reshape(200, 200)
    ends = np.concatenate([np.stack([g[1:], g[:-1]], axis=2).reshape(-1, 2) for g in (grid, grid.T)])
    assert graphs.rewired(Coloring(Choices.uniform(grid.size, np.arange(3)), 3, ends), 10, seed=1) is None
