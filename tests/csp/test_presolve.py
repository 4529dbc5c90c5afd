from itertools import combinations, product

import numpy as np
import pytest

from pmp_cli.csp.backend import NetworkBackend
from pmp_cli.csp.presolve import diagrams, lower, packing
from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.factors import ANY, DenseFactor, DistinctFactor, LinearFactor, Relation, TableFactor
from pmp_cli.model.network import Kind, Network
from pmp_cli.model.problems import Coloring, Formula
from tests.networks import KINDS, Model, holds, random_model


def solutions_of(problem):
    """The solutions of a lowered problem, as tuples of values."""
    choices = problem.choices
    open_positions = [np.flatnonzero(mask) for mask in np.split(choices.allowed, choices.offsets[1:-1])]
    walk = NetworkBackend(problem).finisher() if isinstance(problem, Network) else None
    found = set()
    for positions in product(*open_positions):
        sample = np.array(positions, np.int32)
        if isinstance(problem, Formula):
            true = sample[abs(problem.literals) - 1] == (problem.literals > 0)
            solves = all(clause.any() for clause in np.split(true, problem.starts[1:])[:-1])
        elif isinstance(problem, Coloring):
            solves = (sample[problem.ends[:, 0]] != sample[problem.ends[:, 1]]).all()
        else:
            walk.start(sample, 0)
            solves = walk.run(0) == 0
        if solves:
            found.add(tuple(choices.values_of(sample).tolist()))
    return found


def check_lowering(model, **options):
    expected = {
        tuple(d[x] for d, x in zip(model.domains, sample, strict=True)) for sample in model.solutions()
    }
    try:
        problem = lower(model.graph(), **options)
    except Refuted:
        assert not expected
        return None
    assert solutions_of(problem) == expected
    return problem


@pytest.mark.parametrize("kinds", [*((kind,) for kind in KINDS), KINDS])
def test_lowering_keeps_exactly_the_solutions(kinds):
    for seed in range(50):
        check_lowering(random_model(np.random.default_rng(seed), factors=3, kinds=kinds), specialize=False)


def test_boolean_models_become_equivalent_formulas():
    problems = [
        check_lowering(random_model(np.random.default_rng(seed), 6, largest=2)) for seed in range(200)
    ]
    assert sum(isinstance(problem, Formula) and len(problem.literals) > 0 for problem in problems) > 20


@pytest.mark.parametrize("supports", [True, False])
def test_long_tables(supports):
    for seed in range(5):
        tuples = np.random.default_rng(seed).integers(0, 4, (diagrams.BULK + 200 * seed, 5))
        factor = TableFactor([3, 0, 4, 1, 2], Relation(tuples, supports))
        assert check_lowering(Model([np.arange(4)] * 5, [factor])) is not None


def test_overlapping_wildcards_past_the_budget(monkeypatch):
    merge = diagrams._merge_prefixes
    monkeypatch.setattr(diagrams, "_merge_prefixes", lambda s, supports, _: merge(s, supports, 2 * len(s)))
    monkeypatch.setattr(packing, "_fits_densely", lambda *_: False)
    for seed in range(100):
        kinds = ("supports", "conflicts", "distinct")
        check_lowering(random_model(np.random.default_rng(seed), factors=2, kinds=kinds), specialize=False)


@pytest.mark.parametrize("supports", [True, False])
def test_a_table_whose_subset_construction_explodes_stays_small(supports):
    tuples = np.full((30, 60), ANY)
    tuples[np.arange(30), np.arange(30)] = tuples[np.arange(30), np.arange(30, 60)] = 1
    model = Model([np.arange(3)] * 60, [TableFactor(range(60), Relation(tuples, supports))])
    assert len(lower(model.graph()).arcs) < 20_000


@pytest.mark.parametrize("kind", ["supports", "conflicts", "dense", "diagram"])
def test_a_single_table_is_left_with_supported_values_only(kind):
    for seed in range(40):
        model = random_model(np.random.default_rng(seed), 4, factors=1, kinds=(kind,))
        if model.solutions():
            assert (lower(model.graph(), specialize=False).choices.allowed == (model.counts() > 0)).all()


def test_domains_of_several_words():
    rng = np.random.default_rng(0)
    wide = np.arange(150)
    for _ in range(10):
        low = int(rng.integers(20, 280))
        factors = [
            DenseFactor((0, 1), rng.random((150, 150)) < 0.01),
            LinearFactor((1, 2), (wide, wide), low, low + 3),
            LinearFactor((2, 3), (wide, -wide), 70, 2**62),
        ]
        second = (wide[:, None] + wide >= low) & (wide[:, None] + wide <= low + 3) & (wide >= 70)
        middle = factors[0].allowed.any(axis=0) & second.any(axis=1)
        if middle.any():
            allowed = lower(Model([wide] * 4, factors).graph()).choices.allowed.reshape(4, 150)
            assert (allowed[1] == middle).all()
            assert (allowed[0] == factors[0].allowed[:, middle].any(axis=1)).all()


def test_not_equal_tables_over_different_domains_become_list_coloring():
    equal = Relation(np.repeat(np.arange(9), 2).reshape(-1, 2), supports=False)
    domains = [np.array(values) for values in ([1, 2, 5], [2, 5, 7], [1, 5, 7], [1, 2, 7])]
    factors = [TableFactor(pair, equal) for pair in combinations(range(4), 2)]
    assert isinstance(check_lowering(Model(domains, factors)), Coloring)
    by_position = DenseFactor((0, 1), ~np.eye(3, dtype=bool))
    assert isinstance(check_lowering(Model(domains, [by_position, *factors[1:]])), Network)


def test_cliques_that_use_every_value_become_all_different():
    domains = [np.arange(5)] * 3 + [np.array([0, 1]), np.array([1, 2]), np.array([0, 2, 3]), np.array([2, 4])]
    pairs = sorted({*combinations(range(5), 2), *combinations(range(2, 7), 2)})
    factors = [DistinctFactor(pair, [domains[v] for v in pair]) for pair in pairs]
    assert check_lowering(Model(domains, factors)).kinds.tolist() == [Kind.DISTINCT] * 2
    assert isinstance(check_lowering(Model(domains, factors[1:])), Coloring)


def test_a_long_clause_as_a_sum_is_one_clause():
    bit = np.arange(2)
    formula = lower(Model([bit] * 500, [LinearFactor(range(500), [bit] * 500, 1, 500)]).graph())
    assert formula.literals.tolist() == list(range(1, 501))
    assert formula.starts.tolist() == [0, 500]


def test_shared_relations_are_stored_once():
    rng = np.random.default_rng(0)
    relations = {arity: Relation(rng.integers(0, 6, (6**arity, arity)), True) for arity in (2, 3)}

    def stored(copies):
        factors = [
            TableFactor(range(v, v + arity), relations[arity]) for v in range(copies) for arity in (2, 3)
        ]
        network = lower(Model([np.arange(6) for _ in range(copies + 2)], factors).graph())
        return len(network.runs), len(network.arcs)

    assert stored(50) == stored(1)


def test_entailed_factors_are_dropped():
    values = np.arange(3)
    loose = LinearFactor((0, 1), (values, values), 0, 4)
    tight = DistinctFactor((0, 1, 2), (values,) * 3)
    assert all(holds(loose, None, sample) for sample in product(values, values))
    assert len(lower(Model([values] * 3, [loose, tight]).graph()).kinds) == 1


def test_pigeonholes_are_refuted():
    holes = np.arange(9)
    with pytest.raises(Refuted):
        lower(Model([holes] * 10, [DistinctFactor(range(10), [holes] * 10)]).graph())


def test_messages_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setenv("PMP_MAX_MESSAGE_SIZE", "100")
    values = np.arange(20)
    with pytest.raises(UnsupportedError, match="PMP_MAX_MESSAGE_SIZE"):
        lower(Model([values] * 4, [DistinctFactor(range(4), [values] * 4)]).graph())


def test_no_variables():
    assert len(lower(Model([], []).graph()).choices) == 0
