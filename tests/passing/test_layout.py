import numpy as np
import pytest

from pmp_cli.experiments.generators import random_ksat
from pmp_cli.kernels.passing import blocks
from pmp_cli.passing import layout as layouts
from pmp_cli.process.sharing import using_threads


@pytest.fixture(autouse=True, params=[1, 3])
def threads(request, short_spans):
    with using_threads(request.param):
        yield


@pytest.mark.parametrize(
    ("variables", "clauses"),
    [*((n, n) for n in (1, 7, 4095, 4096, 4097, 8192, 20_000)), (1, 200_000), (64, 200_000)],
)
def test_occurrence_lists_are_a_stable_sort_by_literal(variables, clauses):
    rng = np.random.default_rng(variables)
    starts = np.cumsum([0, *rng.integers(0, 5, clauses), 2])
    literals = (rng.integers(1, variables + 1, starts[-1]) * rng.choice([-1, 1], starts[-1])).astype(np.int32)
    literals[-2:] = variables, -variables
    codes = 2 * (np.abs(literals) - 1) + (literals < 0)
    order = np.argsort(codes, kind="stable")
    offsets, entries = blocks.occurrences(starts, literals, variables, entries=True)
    assert offsets.tolist() == np.searchsorted(codes[order], range(2 * variables + 1)).tolist()
    assert entries.tolist() == order.tolist()
    owners = np.searchsorted(starts, order, "right") - 1
    assert blocks.occurrences(starts, literals, variables)[1].tolist() == owners.tolist()


@pytest.mark.parametrize(("k", "variables", "alpha"), [(3, 5000, 4.2), (5, 1500, 20)])
def test_tasks_that_may_run_at_once_share_no_constraint(retune, k, variables, alpha):
    retune(layouts, staged_literals=0, task_rows=50)
    clauses = random_ksat(k, variables, alpha, 1).constraints[0]
    layout = layouts.Layout(clauses.starts, clauses.literals, variables)
    assert sorted(layout.number) == list(range(len(clauses.starts) - 1))
    real = layout.entries >= 0
    assert (layout.index[real] == layout.number[layout.entries[real] // k]).all()
    rows, divided = layout.bounds[2 * layout.tasks[layout.stages]], np.diff(layout.stages) > 1
    assert divided.any() and rows[-1] == len(layout.index)
    for first, end in zip(rows[:-1][divided], rows[1:][divided], strict=True):
        used = layout.index[first:end][real[first:end]]
        assert len(np.unique(used)) == len(used)


def test_a_stretch_of_the_sweep_uses_each_cache_line_many_times():
    clauses = random_ksat(3, 30_000, 4.2, 1).constraints[0]
    stretches = np.array_split(layouts.Layout(clauses.starts, clauses.literals, 30_000).index.ravel(), 30)
    assert np.mean([len(stretch) / len(np.unique(stretch // 16)) for stretch in stretches]) > 5
