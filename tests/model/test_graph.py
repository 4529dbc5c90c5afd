import itertools
import random

import numpy as np
import pytest

import pmp_cli
from tests import small_problems


@pytest.mark.parametrize("form", [small_problems.cnf, small_problems.col])
def test_the_check_accepts_exactly_the_solutions(form):
    for seed in range(40):
        text, colors, solutions = form(random.Random(seed))
        graph = pmp_cli.read(text.encode())
        graph = graph.with_colors(colors) if colors else graph
        every = itertools.product(range(colors + 2 if colors else 2), repeat=graph.variables)
        for values in {*itertools.islice(every, 128), *itertools.islice(solutions, 20)}:
            assert (not list(graph.violations(np.array(values)))) == (values in solutions)


def test_empty_clauses_are_false_wherever_they_stand():
    graph = pmp_cli.from_clauses([[], [1], [], [1], []])
    assert [fault.split()[1] for fault in graph.violations([1])] == ["1", "3", "5"]
