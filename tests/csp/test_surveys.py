from collections import Counter
from itertools import combinations, product
from math import prod

import numpy as np
import pytest

from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.presolve import lower
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.factors import DenseFactor, Relation, TableFactor
from pmp_cli.portfolio.engines import Messages
from tests.networks import KINDS, Model, holds, queens, random_domains, random_factor

BIT = np.arange(2)


class PaperSurveys:
    """The SP(m) equations by enumeration of every combination of incoming sets."""

    def __init__(self, model, parisi):
        self.model, self.parisi = model, parisi
        self.sent = {}  # By (variable, factor number): a probability for each set of positions.

    def weigh(self, survey):
        weighted = {y: p * len(y) ** self.parisi for y, p in survey.items() if y}
        return {y: p / sum(weighted.values()) for y, p in weighted.items()}

    def from_factor(self, number, variable):
        factor, survey = self.model.factors[number], Counter()
        others = [other for other in factor.scope if other != variable]
        for combination in product(*(self.sent[other, number].items() for other in others)):
            samples = [dict(zip(others, xs, strict=True)) for xs in product(*(y for y, _ in combination))]
            supported = frozenset(
                x
                for x in range(len(self.model.domains[variable]))
                if any(holds(factor, self.model.domains, {**sample, variable: x}) for sample in samples)
            )
            survey[supported] += prod(p for _, p in combination)
        return self.weigh(survey)

    def intersect(self, variable, surveys):
        whole, survey = frozenset(range(len(self.model.domains[variable]))), Counter()
        for combination in product(*(incoming.items() for incoming in surveys)):
            survey[whole.intersection(*(y for y, _ in combination))] += prod(p for _, p in combination)
        return self.weigh(survey)

    def sweep(self, gamma, sample):
        """Return each variable's distribution over sets."""
        marginals = []
        for variable in range(len(self.model.domains)):
            numbers = [n for n, factor in enumerate(self.model.factors) if variable in factor.scope]
            incoming = {n: self.from_factor(n, variable) for n in numbers}
            marginals.append(self.intersect(variable, incoming.values()))
            for n in numbers:
                cavity = self.intersect(variable, [incoming[other] for other in numbers if other != n])
                self.sent[variable, n] = Counter({y: (1 - gamma) * p for y, p in cavity.items()})
                self.sent[variable, n][frozenset([sample[variable]])] += gamma
        return marginals


def loopy_engines(kind, parisi, count):
    """Models with loops and no useless value, each with an engine that has just sampled a solution."""
    scopes = [[0, 1], [2, 1], [3, 2], [0, 3]] if kind == "distinct" else [[0, 1, 2], [3, 2, 1], [3, 0]]
    for seed in range(5000):
        rng = np.random.default_rng(seed)
        domains = random_domains(rng, 4, 3)
        model = Model(domains, [random_factor(rng, kind, scope, domains) for scope in scopes])
        if not model.counts().all():
            continue
        network = lower(model.graph(), specialize=False)
        engine = NetworkBackend(network).engine(Messages(survey=True, parisi=parisi))
        engine.anneal(np.ones(20), np.empty(20))
        if engine.solved and len(network.kinds) > 1:
            yield model, engine
            count -= 1
            if not count:
                return
    pytest.fail("too few models")


@pytest.mark.parametrize("parisi", [0.0, 0.4, 1.0])
@pytest.mark.parametrize("kind", KINDS)
def test_sweeps_equal_the_papers_equations(kind, parisi):
    for model, engine in loopy_engines(kind, parisi, 2):
        paper = PaperSurveys(model, parisi)
        start = engine.sample()
        for number, factor in enumerate(model.factors):
            paper.sent.update({(v, number): {frozenset([start[v]]): 1.0} for v in factor.scope})
        for gamma in (0.6, 0.3, 0.0):
            engine.anneal(np.array([gamma]), np.empty(1))
            marginals = paper.sweep(gamma, engine.sample())
            chosen, likelihoods = engine.clusters()
            cuts = np.cumsum([len(domain) for domain in model.domains])[:-1]
            for survey, belief, cluster, likelihood in zip(
                marginals, np.split(engine.beliefs(), cuts), np.split(chosen, cuts), likelihoods, strict=True
            ):
                implied = np.array([sum(p for y, p in survey.items() if x in y) for x in range(len(belief))])
                assert belief == pytest.approx(implied / implied.sum(), abs=1e-7)
                assert likelihood == pytest.approx(max(survey.values()), abs=1e-7)
                assert likelihood == pytest.approx(survey[frozenset(np.flatnonzero(cluster))], abs=1e-7)


@pytest.mark.parametrize("parisi", [0.0, 1.0])
def test_sp_is_not_bp_even_at_m_one(parisi):
    """On a tree BP counts solutions, but SP(m) settles on the arc-consistent sets whatever m is."""
    backend = NetworkBackend(
        Model([BIT] * 2, [DenseFactor((0, 1), np.array([[0, 1], [1, 1]], bool))]).packed()
    )
    beliefs, surveys = backend.engine(Messages()), backend.engine(Messages(survey=True, parisi=parisi))
    for engine in (beliefs, surveys):
        assert engine.converge(20, 1e-12)[1]
    assert beliefs.beliefs() == pytest.approx([1 / 3, 2 / 3] * 2)
    assert surveys.beliefs() == pytest.approx([1 / 2] * 4)


def test_restriction_confines_beliefs_and_clusters():
    differ = ~np.eye(3, dtype=bool)
    model = Model([np.arange(3)] * 4, [DenseFactor(pair, differ) for pair in combinations(range(3), 2)])
    engine = NetworkBackend(model.packed()).engine(Messages(survey=True))
    engine.converge(5, 1e-3)
    assert engine.restrict(np.array([1, 0, 0] + [1, 1, 1] * 2 + [0, 1, 1], bool))
    engine.converge(200, 1e-9)
    assert engine.allowed.tolist() == [1, 0, 0] + [0, 1, 1] * 3
    assert ((engine.beliefs() > 0) <= engine.allowed).all()
    assert (engine.clusters()[0] <= engine.allowed).all()
    assert engine.beliefs().reshape(4, 3).sum(axis=1) == pytest.approx(1)


def test_the_cost_of_a_clause_is_linear_in_its_length():
    def cost(length):
        clause = TableFactor(range(length), Relation(np.zeros((1, length), np.int64), False))
        return NetworkBackend(Model([BIT] * length, [clause]).packed()).cost(Messages(survey=True))

    assert cost(1000) < 11 * cost(100)


@pytest.mark.parametrize("size", [20, 200])
def test_large_domains_are_refused_with_advice(size):
    backend = NetworkBackend(queens(size).packed())
    assert backend.cost(Messages(survey=True)) == np.inf
    with pytest.raises(UnsupportedError, match=r"--method pbp.*PMP_MAX_SURVEY_COST"):
        backend.engine(Messages(survey=True))
