from dataclasses import replace

import numpy as np
import pytest

from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.presolve import lower
from pmp_cli.kernels.csp.core import Backtracking, MinConflicts, NetworkLayout
from pmp_cli.model.factors import DenseFactor, DistinctFactor, LinearFactor
from pmp_cli.portfolio.engines import Messages
from tests.networks import KINDS, WHOLE_KINDS, Model, queens, random_model, random_whole, satisfiable

SEARCHES = pytest.mark.parametrize("which", ["finisher", "searcher", "backtracking"])


def search_for(network, which, sample=None, seed=0):
    backend = NetworkBackend(network)
    search = {
        "finisher": backend.finisher(),
        "searcher": backend.searchers()[1],
        "backtracking": Backtracking(NetworkLayout(network)),
    }[which]
    search.start(sample, seed)
    return search


@SEARCHES
def test_small_models_are_solved(which):
    for model in [*satisfiable(lambda rng: random_model(rng, 5, 5), 30), queens(30)]:
        search = search_for(lower(model.graph(), specialize=False), which)
        assert search.run(10**8) == 0
        assert model.broken(search.best()) == 0


@SEARCHES
def test_the_count_is_that_of_the_best_sample(which):
    search = search_for(queens(3).packed(), which)
    for _ in range(5):
        assert search.run(10**4) == queens(3).broken(search.best()) > 0


@SEARCHES
def test_slicing_changes_nothing(which):
    network = queens(60).packed()
    whole, sliced = search_for(network, which, seed=3), search_for(network, which, seed=3)
    for work in (10**5, 10**7):
        assert whole.run(work) == [sliced.run(work // 100) for _ in range(100)][-1]
        assert whole.best().tolist() == sliced.best().tolist()


@pytest.mark.parametrize("kind", WHOLE_KINDS)
def test_whole_factors_guide_the_walk_and_the_messages(kind):
    for model in satisfiable(lambda rng: random_whole(rng, kind), 3):
        walker = MinConflicts(NetworkLayout(model.packed()), noise=0.2, patience=1000)
        walker.start(None, 0)
        assert walker.run(10**8) == model.broken(walker.best()) == 0
        backend = NetworkBackend(model.packed())
        engine = backend.engine(Messages())
        engine.anneal(np.tile(np.linspace(0, 1, 30), 100), np.empty(3000))
        assert engine.solved
        assert model.broken(engine.sample()) == 0
        assert backend.cost(Messages(survey=True)) == np.inf


def test_the_finisher_mends_without_melting():
    model = queens(100)
    search = search_for(model.packed(), "finisher")
    assert search.run(10**9) == 0
    damaged = search.best()
    damaged[0] = damaged[1]
    search.start(damaged, 1)
    assert search.run(10**9) == 0
    assert (search.best() != damaged).sum() < 50


@SEARCHES
def test_auxiliary_variables_follow_their_definitions(which):
    """A graceful path: its differences are auxiliary."""
    size = 9
    values = np.arange(size)
    distance = abs(values[:, None, None] - values[:, None]) == values
    factors = [DenseFactor((k, k + 1, size + k), distance) for k in range(size - 1)]
    factors.append(DistinctFactor(range(size), [values] * size))
    factors.append(DistinctFactor(range(size, 2 * size - 1), [values] * (size - 1)))
    model = Model([values] * (2 * size - 1), factors)
    search = search_for(model.packed(originals=size), which)
    assert search.run(10**9) == 0
    assert model.broken(search.best()) == 0


@SEARCHES
def test_a_subset_sum(which):
    rng = np.random.default_rng(0)
    weights, bit = rng.integers(10, 300, 60), np.arange(2)
    target = int(weights[rng.random(60) < 0.4].sum())
    model = Model([bit] * 60, [LinearFactor(range(60), [bit * w for w in weights], target, target)])
    search = search_for(model.packed(), which)
    assert search.run(10**9) == 0
    assert model.broken(search.best()) == 0


@SEARCHES
@pytest.mark.parametrize("sample", [[0, 1, 2], [0, 1, 2, 4], [0, -1, 2, 3]])
def test_a_bad_sample_is_rejected(which, sample):
    with pytest.raises(ValueError, match="invalid"):
        search_for(queens(4).packed(), which, np.array(sample, np.int32))


@pytest.mark.parametrize(
    "field",
    [
        "kinds",
        "starts",
        "scope",
        "data",
        "row_starts",
        "runs",
        "layer_starts",
        "arc_starts",
        "arcs",
        "fallbacks",
    ],
)
def test_a_damaged_network_never_reaches_a_kernel(field):
    models = satisfiable(lambda rng: random_model(rng, 6, 6, KINDS), 10)
    network = next(n for n in map(Model.packed, models) if len(n.runs) and len(n.arcs))
    for value in (-5, 10**6):
        damaged = np.full_like(getattr(network, field), value)
        with pytest.raises(ValueError, match="invalid"):
            NetworkBackend(replace(network, **{field: damaged})).engine(Messages())
