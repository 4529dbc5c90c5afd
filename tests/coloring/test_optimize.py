import itertools
import random
import threading

import pmp_cli
from pmp_cli import Status, limits
from pmp_cli.coloring import bounds, optimize
from pmp_cli.experiments.generators import random_graph
from tests import equations, small_problems


def test_small_graphs_get_their_chromatic_number():
    for seed in range(60):
        graph = pmp_cli.read(small_problems.col(random.Random(seed))[0].encode())
        result = pmp_cli.solve(graph, attempts=3)
        if not result.solved:
            assert result.status is Status.UNSATISFIABLE and not equations.solutions(graph.with_colors(4))
            continue
        assert max(result.assignment) == result.colors
        assert result.colors == 1 or not equations.solutions(graph.with_colors(result.colors - 1))


def test_a_clique_ends_the_descent():
    planted = random_graph(60, 12, 1, planted=4).constraints[0].ends.tolist()
    result = pmp_cli.solve(pmp_cli.from_edges([*planted, *itertools.combinations(range(60, 64), 2)]))
    assert result.colors == 4 and "no fewer colors will do" in result.reason


def test_an_interrupted_descent_gives_the_best_coloring_so_far():
    graph, cancel, tried = random_graph(300, 40, 1), threading.Event(), []

    def progress(state):
        tried.append(state.colors)
        if state.colors < tried[0]:
            cancel.set()

    result = pmp_cli.solve(graph, progress=progress, cancel=cancel)
    assert result.solved and result.colors <= tried[0] and result.reason == "canceled"
    assert not list(graph.violations(result.values))


def test_more_colors_can_follow_fewer():
    graph = pmp_cli.from_edges([(0, 1)], lists={0: [5]})
    assert pmp_cli.solve(graph.with_colors(2)).status is Status.UNSATISFIABLE
    assert pmp_cli.solve(graph.with_colors(2), colors=5).assignment[0] == 5


def band(width, size):
    """Five colors must repeat with the period 5 along it, which only some widths allow."""
    steps = 1, 2, width - 1, width, width + 1, 2 * width
    return pmp_cli.from_edges([(v, v + step) for step in steps for v in range(size - step)])


def test_a_coloring_of_a_part_is_not_taken_for_one_of_the_whole(retune, monkeypatch):
    retune(bounds, first_part=40)
    monkeypatch.setattr(optimize, "_color_quickly", lambda *_: None)
    result = pmp_cli.solve(band(22, 3000), only=["cdcl"])
    assert (result.cost, result.optimal, result.stage) == (5, True, "cdcl")


def test_a_part_is_refuted_where_the_whole_core_is_too_large_to_load(monkeypatch):
    monkeypatch.setenv(limits.ENCODING_SIZE.variable, "100000")
    assert pmp_cli.solve(band(50, 20_000), only=["cdcl"], attempts=5).bound == 6
