import itertools

import numpy as np
import pytest

from pmp_cli.kernels import builds

VARIABLES, TEMPERATURE = 6, 40.0
SAMPLES = np.array(list(itertools.product((0, 1), repeat=VARIABLES)), np.uint8)
KERNELS = builds.load("pairwise.metropolis")


def random_model(seed):
    random = np.random.default_rng(seed)
    ends = np.array([random.choice(VARIABLES, 2, replace=False) for _ in range(12)], np.int32)
    biases, couplings = (random.integers(-50, 50, count).astype(np.int32) for count in (VARIABLES, 12))
    return KERNELS.Couplings(
        biases, ends, couplings
    ), lambda x: x @ biases + x[..., ends].prod(-1).astype(int) @ couplings


@pytest.mark.parametrize("kind", ["lists", "matrix", "lanes"])
def test_sweeps_draw_from_the_boltzmann_distribution(kind):
    (model, cost), drawn = random_model(0), []
    if kind == "lanes":
        short = (np.array(numbers, np.int16) for numbers in (model.biases, np.asarray(model.edges)[:, 1]))
        annealer = KERNELS.Replicas(model, *short, 1)
    else:
        annealer = KERNELS.Single(model, 1, kind == "matrix")
    while len(drawn) < 20_000:
        annealer.sweep(5, TEMPERATURE, 0)
        drawn += list(np.abs(annealer.values).T.reshape(-1, VARIABLES))
    if kind == "lanes":
        assert annealer.costs().tolist() == (2 * cost(np.array(drawn[-16:]))).tolist()
    seen = np.bincount(np.array(drawn) @ 2 ** np.arange(VARIABLES)[::-1], minlength=len(SAMPLES)) / len(drawn)
    exact = np.exp(-cost(SAMPLES) / TEMPERATURE)
    assert np.abs(exact / exact.sum() - seen).sum() < 0.08


def test_a_crossover_is_no_worse_than_either_parent():
    for seed in range(50):
        model, cost = random_model(seed)
        one, other = SAMPLES[np.random.default_rng(seed).choice(len(SAMPLES), 2)]
        model.cross(child := one.copy(), other)
        assert cost(child) <= min(cost(one), cost(other))
