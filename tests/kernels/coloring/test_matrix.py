import numpy as np
import pytest

from pmp_cli.kernels import builds
from tests.small_graphs import conflicts, ends_of, gnp


def tabu(ends, vertices, colors, seed=1):
    search = builds.load("coloring.matrix").MatrixTabu(ends, np.ones((vertices, colors), np.uint8))
    search.start(np.random.default_rng(seed).integers(colors, size=vertices, dtype=np.int32), seed)
    return search


@pytest.mark.parametrize(("vertices", "colors"), [(0, 2), (5, 1), (63, 7), (64, 8), (65, 2), (300, 25)])
def test_every_build_takes_the_same_steps_and_counts_rightly(monkeypatch, vertices, colors):
    ends, outcomes = gnp(vertices, 0.5, 1), []
    for build in builds.available():
        monkeypatch.setenv("PMP_KERNELS", build)
        search = tabu(ends, vertices, colors)
        assert search.run(3_000_000) == conflicts(ends, search.best())
        outcomes.append((search.steps, search.best().tolist()))
    assert outcomes[0] == outcomes[-1]


@pytest.mark.parametrize("seed", range(10))
def test_the_first_step_is_a_best_move(seed):
    ends = gnp(100, 0.3, seed)
    search = tabu(ends, 100, 9, seed)
    before, table = search.best(), np.zeros((100, 9), int)
    np.add.at(table, (ends, before[ends[:, ::-1]]), 1)
    gain = (table[np.arange(100), before] - table.min(axis=1)).max()
    while not search.steps:
        fewest = search.run(50)
    assert search.steps == 1 and fewest == conflicts(ends, before) - gain


def test_counts_that_overflow_a_byte_leave_the_conflicts_exact():
    ends = gnp(700, 0.9, 1)
    search = tabu(ends, 700, 3)
    assert search.run(3_000_000) == conflicts(ends, search.best())


def test_a_child_takes_the_largest_class_left_from_each_parent_in_turn():
    first = np.array([0, 0, 0, 1, 1, 1, 1, 2, 2, 2], np.int32)
    second = np.array([1, 2, 2, 0, 1, 1, 0, 2, 2, 0], np.int32)
    child = tabu(ends_of([]), 10, 3).cross(first, second, 1)
    assert child[1:9].tolist() == [1, 1, 0, 0, 0, 0, 1, 1] and 2 in child[[0, 9]]


def test_bad_arrays_are_refused():
    search, fitting = tabu(ends_of([(0, 1)]), 2, 2), np.zeros(2, np.int32)
    for call in (
        lambda: tabu(ends_of([(0, 2)]), 2, 2),
        lambda: search.start(fitting + 2, 1),
        lambda: search.cross(fitting, fitting[:1], 1),
    ):
        with pytest.raises(ValueError, match="kernel input"):
            call()
