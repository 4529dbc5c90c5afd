import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.kernels import builds
from pmp_cli.portfolio.engines import Messages, Pace
from pmp_cli.sat import stream
from tests.streams import GRAPHS, by_the_equations


@pytest.fixture(autouse=True, params=builds.available())
def small_tasks(request, monkeypatch, retune):
    monkeypatch.setenv("PMP_KERNELS", request.param)
    retune(stream, task_literals=3000, task_variables=64)


def started(graph, threads=1):
    engine = backend_for(lower(graph)).stream(Messages(threads=threads))
    engine.reset(1)
    return engine


def hold(engine, gamma, sweeps, steered):
    """A control without gain leaves γ alone, but lets clauses rest."""
    gammas, polarization = np.full(sweeps, gamma, float), np.zeros(sweeps)
    pace = np.array(Pace(gamma, gamma, 0, 0, 0, 0, 0), float) if steered else None
    for done in range(sweeps):
        assert engine.anneal(gammas[done : done + 1], polarization[done:], None, pace) == 1
    return polarization


@pytest.mark.parametrize("steered", [False, True])
@pytest.mark.parametrize(
    ("name", "gamma"), [("mixed", 0.005), ("3-SAT", 0), ("3-SAT", 0.003), ("7-SAT", 0.09)]
)
def test_it_settles_at_a_fixed_point_of_reinforced_sp(name, gamma, steered):
    engine = started(GRAPHS[name]())
    hold(engine, gamma, 300, steered)
    polarization = hold(engine, gamma, 1, False)
    w = 2 ** (engine.kernel.warnings / -2048)
    expected, beliefs = by_the_equations(engine.formula, w, gamma)
    assert (w < 0.9).sum() > 100  # Not the trivial one.
    errors = np.abs(w - expected)  # A variable close to a tie may keep changing sides.
    assert errors.mean() < 1e-3 and np.quantile(errors, 0.995) < 0.01
    lengths = np.repeat(np.diff(engine.formula.starts), np.diff(engine.formula.starts))
    for length in set(lengths.tolist()) & set(range(10)):
        assert (1 - w)[lengths == length].sum() == pytest.approx(
            (1 - expected)[lengths == length].sum(), rel=0.03
        )
    used = np.unique(np.abs(engine.formula.literals)) - 1
    assert polarization[0] == pytest.approx((beliefs**2 + (1 - beliefs) ** 2)[used].mean(), abs=1e-3)
    decided = used[np.abs(beliefs[used] - 0.5) > 0.01]
    assert (engine.sample()[decided] == (beliefs[decided] > 0.5)).all()


def test_clauses_rest_only_while_gamma_is_steered():
    changed = {}
    for steered in False, True:
        engine = started(GRAPHS["7-SAT"]())
        hold(engine, 0.06, 5, steered)
        before = engine.kernel.warnings.copy()
        hold(engine, 0.06, 1, steered)
        changed[steered] = (before != engine.kernel.warnings).mean()
    assert changed[True] < 0.1 * changed[False]


@pytest.mark.parametrize("name", GRAPHS)
def test_threads_slices_and_earlier_attempts_change_nothing(name):
    graph, runs = GRAPHS[name](), []
    for threads, cuts in (1, []), (2, [1, 4]), (5, [7]):
        engine = started(graph, threads)
        hold(engine, 0.1, threads - 1, True)
        engine.reset(2)
        gammas, polarization = np.zeros((2, 12))
        pace = np.array(Pace(0.02, 0.02, 0.6, 0.01, 1, 0.1, 0))
        for part in zip(np.split(gammas, cuts), np.split(polarization, cuts), strict=True):
            engine.anneal(*part, None, pace)
        assert gammas[0] == 0.02 != gammas[-1]
        runs.append(np.concatenate([gammas, polarization, engine.kernel.warnings, engine.sample()]))
    assert (runs[0] == runs[1]).all() and (runs[0] == runs[2]).all()


@pytest.mark.parametrize("name", GRAPHS)
def test_violated_counts_what_the_check_finds(name):
    graph, traced = GRAPHS[name](), np.zeros(3, np.int64)
    engine = started(graph)
    engine.anneal(np.array([0, 0.5, 1]), np.empty(3), traced)
    found = len(list(graph.violations(engine.formula.choices.values_of(engine.sample()))))
    assert engine.violated() == traced[-1] == found > 0 and not engine.solved


def test_it_stops_at_a_solution():
    engine = started(pmp_cli.from_clauses([[1, 2], [1, 3], [2, 3, 4]]))
    assert engine.anneal(np.full(50, 0.1), np.empty(50)) < 50 and engine.solved and not engine.violated()


@pytest.mark.parametrize(
    ("starts", "literals", "spans"),
    [
        ([0, 2], [1, 3], [[0, 1], [0, 2]]),
        ([0, 0, 1], [1], [[0, 1], [0, 2]]),
        ([0, 2], [1, 2], [[0, 2], [0, 2]]),
        ([0, 2], [1, 2], [[0, 1], [0, 3]]),
        ([0, 2], [1, 2], [[0, 1], [1, 2]]),
        ([0, 2], [1, 2], [[1, 0], [0, 2]]),
    ],
)
def test_the_kernel_refuses_what_it_could_not_index(starts, literals, spans):
    kind = builds.load("passing.stream", "32").ClauseStream
    with pytest.raises(ValueError, match="invalid kernel input"):
        kind(
            np.array(starts),
            np.array(literals, np.int32),
            np.ones(2, bool),
            np.array(spans),
            np.arange(3),
            1,
            np.zeros(len(literals), np.uint16),
        )
