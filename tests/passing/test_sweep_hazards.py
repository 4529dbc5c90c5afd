from itertools import pairwise

import numpy as np
import pytest

import pmp_cli
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing import layout as layouts
from tests.passing.test_vector import started, sweep


def test_denormals_are_flushed(precise):
    """Each clause of a star halves a weight of its center. The last twelve take it among the denormals."""
    normal = 1020 if precise else 124
    for size, expected in (normal, 2.0**-normal), (normal + 12, 0):
        _, engine = started(pmp_cli.from_clauses([[1, v + 2] for v in range(size)]), precise=precise)
        engine.converge(4, 0)
        weight = engine.by_variable(engine.kernel.weights)[1][0, 0]
        assert weight == pytest.approx(expected, rel=0.01, abs=0)


@pytest.mark.parametrize("family", ["sat", "col"])
def test_threads_share_no_slot(precise, retune, family):
    """Small enough for ThreadSanitizer."""
    retune(layouts, staged_literals=0, task_rows=30)
    graph = random_ksat(3, 2000, 4.2, 1) if family == "sat" else random_graph(3000, 4.6, 1).with_colors(3)
    runs = []
    for threads in 1, 3:
        _, engine = started(graph, survey=True, precise=precise, threads=threads)
        runs.append([*sweep(engine, 0, 0.1, 0.2), *engine.beliefs()])
    assert runs[0] == runs[1]
    rows, stages = engine.layout.bounds[2 * engine.layout.tasks], engine.layout.stages
    used = [np.unique(task) for task in np.split(engine.layout.index, rows[1:-1])]
    assert np.diff(stages).max() > 3
    for first, end in pairwise(stages):
        slots = np.concatenate(used[first:end])
        assert len(np.unique(slots)) == len(slots)
