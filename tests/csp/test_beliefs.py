from itertools import permutations, product

import numpy as np
import pytest

from pmp_cli.csp import sweeps
from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.presolve import lower
from pmp_cli.model.factors import (
    DenseFactor,
    DiagramFactor,
    DistinctFactor,
    LinearFactor,
    Relation,
    TableFactor,
)
from pmp_cli.portfolio.engines import Messages
from tests.networks import (
    KINDS,
    Model,
    holds,
    queens,
    random_domains,
    random_factor,
    random_model,
    random_tree,
    satisfiable,
)

BIT = np.arange(2)


def engine_for(model, seed=0, **messages):
    engine = NetworkBackend(lower(model.graph(), specialize=False)).engine(Messages(**messages))
    engine.reset(seed)
    return engine


def solve(engine):
    for attempt in range(8):
        engine.reset(attempt)
        count = 10 << attempt
        engine.anneal(np.linspace(0, 1, count), np.empty(count))
        if engine.solved:
            return engine.sample()
    pytest.fail("no solution was sampled")


def paper_sweep(model, sent, gamma, sample, soft):
    """Algorithm 2 by enumeration, with the raised floor if `soft`. Updates `sent` and returns the beliefs."""
    beliefs = []
    for variable, domain in enumerate(model.domains):
        incoming = {}
        for number, factor in enumerate(model.factors):
            if variable in factor.scope:
                message = np.zeros(len(domain))
                for positions in product(*(range(len(model.domains[v])) for v in factor.scope)):
                    chosen = dict(zip(factor.scope, positions, strict=True))
                    weight = np.prod([sent[v, number][x] for v, x in chosen.items() if v != variable])
                    message[chosen[variable]] += weight * holds(factor, model.domains, chosen)
                incoming[number] = message / message.max() + (0.01 * (1 - gamma) ** 4 if soft else 1e-12)
        belief = np.prod(list(incoming.values()), axis=0)
        beliefs.append(belief / belief.sum())
        for number, message in incoming.items():
            cavity = belief / message
            sent[variable, number] = (1 - gamma) * cavity / cavity.sum()
            sent[variable, number][sample[variable]] += gamma
    return np.concatenate(beliefs)


@pytest.mark.parametrize("kinds", [*((kind,) for kind in KINDS), KINDS])
def test_exact_on_trees(kinds):
    for model in satisfiable(lambda rng: random_tree(rng, kinds, 5), 15):
        engine = engine_for(model)
        assert engine.converge(50, 1e-13)[1]
        assert engine.beliefs() == pytest.approx(model.counts() / len(model.solutions()), abs=1e-8)


def test_exact_on_trees_after_restriction():
    for model in satisfiable(lambda rng: random_tree(rng, KINDS, 5), 30):
        engine = engine_for(model)
        engine.converge(3, 1e-13)
        before, allowed = engine.cost, engine.allowed
        kept = np.arange(len(model.domains[0])) == model.solutions()[0][0]
        allowed[: len(kept)] = kept
        assert engine.restrict(allowed)
        assert engine.cost <= before
        engine.converge(50, 1e-13)
        rest = Model(model.domains, [*model.factors, DenseFactor((0,), kept)])
        assert engine.beliefs() == pytest.approx(rest.counts() / len(rest.solutions()), abs=1e-8)
        engine.reset(1)
        assert engine.cost == before


def test_restriction_reports_a_contradiction_and_reset_undoes_it():
    engine = engine_for(queens(4))
    allowed = engine.allowed
    allowed[1:4] = allowed[[4, 5, 7]] = False  # Two queens that leave the third column no square.
    assert not engine.restrict(allowed)
    assert not engine.restrict(np.zeros(16, bool))
    assert queens(4).broken(solve(engine)) == 0


def test_the_papers_worked_example():
    falsifying = [(1, 1, 0), (1, 0, 0), (0, 1, 0), (1, 0, 1), (0, 1, 1)]
    factors = [TableFactor(range(3), Relation(np.array([row]), False)) for row in falsifying]
    engine = engine_for(Model([BIT] * 3, factors))
    engine.converge(1000, 1e-10)
    assert engine.beliefs()[1::2] == pytest.approx([0.31947, 0.31947, 0.52207], abs=1e-5)


@pytest.mark.parametrize("soft", [False, True])
def test_perturbed_sweeps_equal_the_papers_equations(soft):
    def loopy(rng):
        domains = random_domains(rng, 4, 3)
        kinds = rng.choice(["dense", "conflicts", "linear", "diagram"], 3)
        scopes = [[2, 0, 1], [3, 2, 1], [3, 0]]
        return Model(
            domains, [random_factor(rng, *pair, domains) for pair in zip(kinds, scopes, strict=True)]
        )

    models = [model for model in satisfiable(loopy, 150) if model.counts().all()]
    assert len(models) > 10
    for model in models:
        engine = engine_for(model, soft=soft)
        solve(engine)
        engine.anneal(np.ones(1), np.empty(1))
        points = [np.eye(len(domain))[x] for domain, x in zip(model.domains, engine.sample(), strict=True)]
        sent = {(v, n): points[v] for n, factor in enumerate(model.factors) for v in factor.scope}
        for gamma in (0.7, 0.3, 0.1):
            engine.anneal(np.array([gamma]), np.empty(1))
            assert engine.beliefs() == pytest.approx(
                paper_sweep(model, sent, gamma, engine.sample(), soft), abs=1e-7
            )


def test_a_diagram_in_scattered_order_has_the_exact_fixed_point():
    count = 90
    order = np.random.default_rng(0).permutation(count)
    no_two_in_a_row = np.array([(0, 0, 0), (0, 1, 1), (1, 0, 0)], np.int32)
    engine = engine_for(Model([BIT] * count, [DiagramFactor(order.tolist(), [no_two_in_a_row] * count)]))
    assert engine.converge(50, 1e-13)[1]
    strings = [1, 1]  # Entry n + 1 counts such strings of length n.
    while len(strings) < count + 2:
        strings.append(strings[-1] + strings[-2])
    expected = [strings[k] * strings[count - 1 - k] / strings[count + 1] for k in range(count)]
    assert engine.beliefs()[1::2][order] == pytest.approx(expected)


def test_a_knapsack_is_close_to_exact_and_hardens_to_a_solution():
    weights = np.random.default_rng(0).integers(10**8, 10**9, 12)
    model = Model(
        [BIT] * 12, [LinearFactor(range(12), [BIT * w for w in weights], 0, int(weights.sum()) // 3)]
    )
    engine = engine_for(model)
    engine.converge(50, 1e-9)
    assert engine.beliefs() == pytest.approx(model.counts() / len(model.solutions()), abs=0.02)
    assert model.broken(solve(engine)) == 0


@pytest.mark.parametrize("survey", [False, True])
def test_at_gamma_one_the_sweep_is_gibbs_sampling(survey):
    rng = np.random.default_rng(3)
    models = satisfiable(lambda rng: random_model(rng, 4, 3), 25)
    if not survey:
        terms = [np.arange(4) * weight for weight in rng.integers(10**6, 10**7, 4)]
        models += [
            Model([np.arange(4)] * 4, [LinearFactor(range(4), terms, 2 * 10**7, 5 * 10**7)]),
            queens(6),
        ]
    for model in models:
        engine = engine_for(model, survey=survey)
        solve(engine)
        for _ in range(200):
            engine.anneal(np.ones(1), np.empty(1))
        assert engine.solved
        # The last variable's belief is uniform over the values that fit all the others.
        others, size = engine.sample()[:-1].tolist(), len(model.domains[-1])
        fits = np.array([model.broken([*others, x]) == 0 for x in range(size)])
        assert engine.beliefs()[-size:] == pytest.approx(fits / fits.sum(), abs=1e-6)


def test_all_different_approximates_the_permanent():
    size = 6
    allowed = (np.random.default_rng(1).random((size, size)) < 0.7) | np.eye(size, dtype=bool)
    domains = [np.flatnonzero(row) for row in allowed]
    engine = engine_for(Model(domains, [DistinctFactor(range(size), domains)]))
    engine.converge(500, 1e-10)
    matchings = [p for p in permutations(range(size)) if allowed[range(size), p].all()]
    exact = np.mean([np.eye(size)[list(p)] for p in matchings], axis=0)
    assert engine.beliefs() == pytest.approx(exact[allowed], abs=0.05)


@pytest.mark.parametrize("survey", [False, True])
def test_samples_are_judged_rightly_and_solutions_are_found(survey):
    for model in satisfiable(random_model, 30):
        engine = engine_for(model, survey=survey)
        violated = np.empty(1, np.int64)
        engine.anneal(np.zeros(1), np.empty(1), violated)
        assert engine.solved == (model.broken(engine.sample()) == 0) == (violated[0] == 0)
        assert engine.violated() == violated[0]
        assert model.broken(solve(engine)) == 0


@pytest.mark.parametrize("survey", [False, True])
def test_slicing_changes_nothing(survey, monkeypatch):
    gammas = np.linspace(0, 0.2, 12)

    def run(cuts):
        engine = engine_for(queens(7), seed=5, survey=survey)
        polarization = np.zeros(len(gammas))
        for part, out in zip(np.split(gammas, cuts), np.split(polarization, cuts), strict=True):
            engine.anneal(part, out)
            if engine.solved:
                break
        return polarization.tolist(), engine.sample().tolist(), engine.beliefs().tolist()

    whole = run([])
    monkeypatch.setattr(sweeps, "SLICE", 1)
    assert run([1, 5]) == whole


@pytest.mark.parametrize("survey", [False, True])
def test_a_hub_pulled_both_ways_keeps_its_balance(survey):
    leaves = 5000  # Each half alone would take one of the hub's values below the smallest float.
    tables = np.array([[[1, 1], [1, 0]], [[1, 0], [1, 1]]], bool)
    factors = [DenseFactor((0, leaf + 1), tables[2 * leaf // leaves]) for leaf in range(leaves)]
    engine = engine_for(Model([BIT] * (leaves + 1), factors), survey=survey)
    engine.converge(5, 1e-9)
    assert np.isfinite(engine.beliefs()).all()
    if not survey:
        assert engine.beliefs()[:2] == pytest.approx([0.5, 0.5])


def test_large_global_constraints():
    rng = np.random.default_rng(0)
    digits, labels = np.arange(10), np.arange(200)
    terms = [digits * weight for weight in rng.integers(1, 20, 1000)]
    for model in (
        Model([labels] * 200, [DistinctFactor(range(200), [labels] * 200)]),
        Model([digits] * 1000, [LinearFactor(range(1000), terms, 30_000, 30_030)]),
        Model([digits] * 20, [TableFactor(range(20), Relation(rng.integers(0, 10, (1000, 20)), True))]),
    ):
        assert model.broken(solve(engine_for(model))) == 0
