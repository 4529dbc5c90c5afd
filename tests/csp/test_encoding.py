"""The models of the clauses, read back, are exactly the solutions that enumeration finds."""

from dataclasses import replace

import numpy as np
import pytest

from pmp_cli.csp.encoding import GoalEncoding, NetworkEncoding, diagrams, distinct, sums
from pmp_cli.csp.presolve.goals import Goal
from pmp_cli.errors import Refuted
from pmp_cli.model.factors import DenseFactor, DistinctFactor, LinearFactor
from tests.networks import KINDS, WHOLE_KINDS, Model, random_domains, random_model, random_whole


class Library:
    """What an encoding uses of `Cdcl`, in this process."""

    def __init__(self):
        self.solver, self.variables = pytest.importorskip("pycryptosat").Solver(), 0

    def fresh(self, count=1):
        self.variables += count
        return self.variables - count + 1

    def add_clause(self, clause):
        self.solver.add_clause(clause)

    def add(self, starts, literals):
        assert literals.all() and np.abs(literals).max(initial=0) <= self.variables
        for clause in np.split(literals, starts[1:-1])[: len(starts) - 1]:
            self.add_clause(clause.tolist())

    def samples(self, loaded, assumptions=()):
        found, switch = [], self.fresh()
        self.add_clause([switch, -switch])
        while (answer := self.solver.solve([switch, *assumptions]))[0]:
            sample = loaded.sample(np.array([bool(truth) for truth in answer[1]]))
            found.append(tuple(sample.tolist()))
            self.add_clause([-switch, *loaded.other_than(np.arange(len(sample)), sample)])
        return sorted(found)


def check(model, rng):
    """With some positions closed, and nothing propagated. Return the number of solutions."""
    try:
        network = model.packed()
    except Refuted:
        assert not model.solutions()
        return 0
    choices = network.choices
    allowed = choices.allowed & (rng.random(len(choices.allowed)) < 0.9)
    if not np.logical_or.reduceat(allowed, choices.offsets[:-1]).all():
        allowed = choices.allowed
    expected = [sample for sample in model.solutions() if allowed[choices.offsets[:-1] + sample].all()]
    encoding, library = NetworkEncoding(replace(network, choices=choices.narrowed(allowed))), Library()
    assert library.samples(encoding.load(library)) == expected
    assert encoding.literals > 0
    return len(expected)


def check_many(make, count):
    rngs = map(np.random.default_rng, range(count))
    assert sum(check(make(rng), rng) > 0 for rng in rngs) >= count // 8


@pytest.fixture(params=["merges", "adders"])
def either_sum(request, monkeypatch):
    if request.param == "adders":
        monkeypatch.setattr(sums, "PREMIUM", 0)
        monkeypatch.setattr(sums, "BUDGET", 0)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind(kind, monkeypatch):
    check_many(lambda rng: random_model(rng, 4, 2, [kind]), 20)
    monkeypatch.setattr(diagrams, "LONG_RUN", 1)
    monkeypatch.setattr(distinct, "MOST_PAIRED", 2)
    check_many(lambda rng: random_model(rng, 4, 3, [kind]), 10)


def test_factors_in_several_batches(monkeypatch):
    monkeypatch.setattr("pmp_cli.csp.encoding.network.BATCH_LITERALS", 1)
    check_many(lambda rng: random_model(rng, 4, 3, [rng.choice(KINDS)]), 20)


@pytest.mark.parametrize("kind", WHOLE_KINDS)
def test_each_whole_kind(kind):
    check_many(lambda rng: random_whole(rng, kind), 24)


def test_relations_of_orders_and_distances():
    def make(rng):
        arity = int(rng.integers(2, 4))
        domains = [np.arange(rng.integers(9, 15) if k < 2 else 2) for k in rng.permutation(arity)]
        total = sum(rng.integers(-2, 3) * axis for axis in np.ix_(*domains))
        low = rng.choice(total.ravel())
        inside = (low <= total) & (total <= low + rng.choice([0, 3, 99]))
        return Model(domains, [DenseFactor(range(arity), inside ^ (rng.random() < 0.5))])

    check_many(make, 40)


def test_a_long_all_different():
    domains = [np.array([0, k]) for k in range(1, 12)]
    model = Model(domains, [DistinctFactor(range(11), domains)])
    encoding, library = NetworkEncoding(model.packed()), Library()
    assert library.samples(encoding.load(library)) == sorted(
        tuple(int(k != zero) for k in range(11)) for zero in range(12)
    )


def random_terms(rng, domains):
    scale = rng.choice([1, 3, 10**15])
    return [
        scale * (rng.integers(-9, 10) * d if rng.random() < 0.5 else rng.integers(-3, 4, len(d)))
        for d in domains
    ]


def test_long_sums(either_sum):
    def make(rng):
        domains = random_domains(rng, 6, 3)
        terms = random_terms(rng, domains)
        low, high = sorted(sum(int(rng.choice(own)) for own in terms) for _ in range(2))
        bounds = [(low, low), (low, high), (low, low + 1), (high, 2**62), (-(2**62), low)][rng.integers(5)]
        return Model(domains, [LinearFactor(range(6), terms, *bounds)])

    check_many(make, 25)


def test_a_goal_can_be_held_to_any_ceiling(either_sum):
    for rng in map(np.random.default_rng, range(15)):
        model = Model(random_domains(rng, rng.integers(1, 5), 3), [])
        terms = random_terms(rng, model.domains)
        totals = {
            sample: sum(int(own[x]) for own, x in zip(terms, sample, strict=True))
            for sample in model.solutions()
        }
        ceilings = sorted((rng.choice(list(totals.values()), 4) - rng.integers(0, 2, 4)).tolist())
        goal = Goal(model.packed(), range(len(terms)), terms, 1, 0)
        encoding, library = GoalEncoding(goal.under(ceilings[-1]), ceilings[0]), Library()
        loaded = encoding.load(library)
        for ceiling in ceilings:
            expected = [sample for sample, total in totals.items() if total <= ceiling]
            assert library.samples(loaded, [loaded.at_most(ceiling)]) == expected
