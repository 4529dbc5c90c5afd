"""Flattening, propagation and each strategy of the kernel, against brute force."""

import random

import numpy as np
import pytest

from pmp_cli.csp.intervals import branching
from pmp_cli.csp.intervals.problem import Flattened
from pmp_cli.csp.intervals.search import Ending, IntervalSearch, Strategy
from pmp_cli.errors import Refuted
from pmp_cli.model.intervals import LARGEST
from tests.csp.intervals.test_wide import holding, tasks, wide
from tests.model.constraints.enumeration import assignments

COMPLETE = [strategy for strategy in branching.TUNING.strategies if not strategy.dominance]


def case(seed):
    """Four variables under a resource and an expression: the flattened problem, and every solution."""
    draw = random.Random(seed)
    lengths, heights = ([draw.randint(1, 3) for _ in range(4)] for _ in range(2))
    demands = (
        f"<heights>{' '.join(map(str, heights))}</heights><condition>(le,{draw.randint(3, 4)})</condition>"
    )
    operator = draw.choice(["add", "mul", "dist", "max", "min", "mod", "div"])
    constraints = tasks("cumulative", lengths, demands) if seed % 3 else tasks("noOverlap", lengths)
    constraints += holding(
        f"{draw.choice(['le', 'eq', 'ne'])}({operator}(x0,x1),add(x2,{draw.randint(-2, 2)}))"
    )
    graph = wide(constraints, 4, "<minimize>add(max(x0,x1,x2,x3),x1)</minimize>", "0..5")
    solutions = [x for x in map(np.array, assignments(graph)) if not any(graph.violations(x))]
    return Flattened(graph, graph.objective), solutions


def finished(search):
    while (outcome := search.run(1000)) is Ending.PAUSED:
        pass
    return outcome


@pytest.mark.parametrize("seed", range(25))
def test_propagation_keeps_every_solution_and_each_strategy_finds_the_optimum(seed):
    problem, solutions = case(seed)
    try:
        layout = problem.layout
    except Refuted:
        assert not solutions
        return
    root = IntervalSearch(layout, seed)
    if finished(root) is Ending.EXHAUSTED:
        assert not solutions
        return
    low, negated_high = root.kernel.bounds()[2:10].reshape(-1, 2).T
    assert all((low <= x).all() and (x <= -negated_high).all() for x in solutions)
    optimum = min(map(problem.objective.cost, solutions), default=None)
    for strategy in Strategy(), *COMPLETE:
        finished(search := IntervalSearch(layout, seed))
        cost = None
        search.start(strategy, LARGEST)
        while finished(search) is Ending.FOUND:
            values = search.solution()[1:5]
            assert not any(problem.graph.violations(values))
            search.start(strategy, LARGEST, (cost := problem.objective.cost(values)) - 1)
        assert cost == optimum, strategy
