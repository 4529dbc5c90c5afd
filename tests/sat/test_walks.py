import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph, random_ksat


def walks(family, density, size=200):
    if family == "sat":
        graph = random_ksat(3, size, density, 1)
    else:
        edges = random_graph(size, density, 1).constraints[0].ends
        graph = pmp_cli.from_edges(edges, size, {v: [1, 3] for v in range(0, size, 9)}).with_colors(3)
    problem = lower(graph)
    backend = backend_for(problem)
    for walk in backend.finisher(), *backend.searchers():
        yield walk, lambda sample: len(list(graph.violations(problem.choices.values_of(sample))))


@pytest.mark.parametrize(("family", "density"), [("sat", 6), ("col", 7)])
def test_a_walk_keeps_its_best_state_and_counts_it_rightly(family, density):
    for walk, violated in walks(family, density):
        walk.start(None, 1)
        counts = []
        for work in 0, 1000, 10_000, 3_000_000:
            counts.append(walk.run(work))
            assert counts[-1] == violated(walk.best())
        assert counts == sorted(counts, reverse=True) and counts[0] > counts[-1] > 0


@pytest.mark.parametrize(("family", "density"), [("sat", 3), ("col", 3.2)])
def test_a_walk_solves_an_easy_instance(family, density):
    for walk, violated in walks(family, density):
        walk.start(None, 1)
        assert walk.run(10**8) == violated(walk.best()) == 0


@pytest.mark.parametrize(("family", "density"), [("sat", 6), ("col", 7)])
def test_slicing_and_earlier_use_do_not_change_a_walk(family, density):
    for walk, _ in walks(family, density):
        walk.start(None, 1)
        walk.run(100_000)
        whole = walk.best()
        walk.start(None, 1)
        for _ in range(100):
            walk.run(1000)
        assert (walk.best() == whole).all()


def test_a_walk_refuses_a_sample_that_does_not_fit():
    for walk, _ in walks("col", 3):
        walk.start(None, 1)
        with pytest.raises(ValueError, match="sample"):
            walk.start(walk.best() + 3, 1)
