import numpy as np
import pytest

from pmp_cli.coloring.memetic import Population
from pmp_cli.coloring.walks import ColorSearches
from tests.small_graphs import conflicts, ends_of, gnp

KINDS = ["tabu", "eviction", "memetic"]


def started(kind, ends, vertices, colors, lists=None):
    def begin(seed):
        return np.zeros(vertices, np.int32) if lists is None else lists.argmax(axis=1).astype(np.int32)

    searches = ColorSearches(ends, vertices, colors, begin, lists)
    assert searches.suits_matrix
    search = getattr(searches, kind)()
    search.start(None, 1)
    return search


@pytest.mark.parametrize("kind", KINDS)
def test_a_planted_coloring_is_found(kind):
    ends = gnp(90, 0.5, 1, classes=9)
    search = started(kind, ends, 90, 9)
    assert search.run(10**9) == conflicts(ends, search.best()) == 0


@pytest.mark.parametrize("kind", KINDS)
def test_counts_are_true_and_slices_change_nothing(kind):
    ends = gnp(60, 0.5, 1)
    whole, sliced = (started(kind, ends, 60, 6) for _ in range(2))
    for _ in range(200):
        assert sliced.run(70_001) == conflicts(ends, sliced.best()) > 0
    whole.run(200 * 70_001)
    assert (whole.best() == sliced.best()).all()


@pytest.mark.parametrize("kind", ["tabu", "eviction"])
def test_lists_are_kept(kind):
    ends, lists = gnp(80, 0.4, 1, classes=8), np.random.default_rng(1).random((80, 8)) < 0.5
    lists[np.arange(80), np.arange(80) % 8] = True
    search = started(kind, ends, 80, 8, lists)
    assert search.run(10**9) == conflicts(ends, search.best()) == 0
    assert lists[np.arange(80), search.best()].all()


def test_parents_that_grow_alike_give_way_to_a_new_population():
    triangle, population = ends_of([(0, 1), (1, 2), (0, 2)]), Population()
    search = ColorSearches(triangle, 3, 2, None).memetic(population)
    search.start(np.zeros(3, np.int32), 1)
    assert search.run(10**7) == 1 and population.extinctions > 0


def test_hubs_and_long_rows_keep_a_graph_off_the_matrix():
    star, path = ends_of((0, v) for v in range(1, 500)), ends_of((v, v + 1) for v in range(4999))
    assert not ColorSearches(star, 500, 3, None).suits_matrix
    assert not ColorSearches(path, 5000, 3, None).suits_matrix
