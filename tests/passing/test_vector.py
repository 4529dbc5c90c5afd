import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.portfolio.engines import Messages, Pace
from tests import equations

GAMMAS = [0, 0.1, 0.3, 0.6]


def started(graph, **messages):
    problem = lower(graph)
    engine = backend_for(problem).engine(Messages(**messages))
    engine.reset(1)
    return problem, engine


def sweep(engine, *gammas):
    polarization = np.empty(len(gammas))
    return polarization[: engine.anneal(np.array(gammas, float), polarization)]


def follow(engine, reference, precise):
    """Sweep both in the engine's order, with the engine's samples, and compare."""
    order = [v for v in dict.fromkeys(engine.layout.members.ravel().tolist()) if v >= 0]
    for gamma in GAMMAS:
        (polarization,) = sweep(engine, gamma)
        sample = engine.sample()
        for variable in order:
            if engine.messages.reinforced:
                # Rounding decides near ties, so the engine says which way they went.
                own = engine.beliefs().reshape(len(sample), -1)[variable]
                reference.update(
                    variable, 0.15 * gamma, sample[variable], own.argmax(), gamma * (np.ptp(own) > 0)
                )
            else:
                reference.update(variable, gamma, sample[variable])
        tolerance = 1e-9 if precise else 3e-4
        np.testing.assert_allclose(engine.beliefs(), reference.beliefs.ravel(), atol=tolerance)
        assert polarization == pytest.approx((reference.beliefs[order] ** 2).sum(axis=1).mean(), abs=1e-4)


def mixed_formula(variables, count):
    rng = np.random.default_rng(variables)
    scopes = [rng.choice(variables, rng.integers(2, 6), replace=False) + 1 for _ in range(count)]
    return pmp_cli.from_clauses([scope * rng.choice([-1, 1], len(scope)) for scope in scopes])


@pytest.mark.parametrize("survey", [False, True])
@pytest.mark.parametrize(("variables", "count", "solo"), [(40, 50, False), (7, 20, True)])
@pytest.mark.parametrize("reinforced", [False, True])
def test_clause_sweeps_follow_the_equations(precise, survey, variables, count, solo, reinforced):
    graph = mixed_formula(variables, count)
    formula, engine = started(graph, survey=survey, precise=precise, reinforced=reinforced)
    assert (engine.layout.solo.mean() > 0.5) == solo
    kind = equations.SurveyPropagation if survey else equations.BeliefPropagation
    reference = kind(equations.clause_factors(formula), formula.choices.allowed.reshape(-1, 2))
    for entry, u in zip(engine.layout.entries.ravel(), engine.kernel.messages.ravel().tolist(), strict=True):
        if entry >= 0:
            literal, clause = formula.literals[entry], np.searchsorted(formula.starts, entry, "right") - 1
            false_or_true = [u, 1 - u] if literal > 0 else [1 - u, u]
            reference.sent[abs(literal) - 1, clause] = np.array(
                [0, *false_or_true] if survey else false_or_true
            )
    follow(engine, reference, precise)


@pytest.mark.parametrize(
    ("survey", "colors"), [(False, q) for q in (2, 3, 4, 5, 9, 14)] + [(True, q) for q in (2, 3, 4, 5, 6)]
)
@pytest.mark.parametrize(("dense", "reinforced"), [(False, False), (True, False), (True, True)])
def test_color_sweeps_follow_the_equations(precise, survey, colors, dense, reinforced):
    vertices = min(2 * colors - 1, 10) if dense else 14
    edges = random_graph(vertices, vertices - 1 if dense else 1 + colors / 4, colors).constraints[0].ends
    lists = {0: [1, colors], 1: range(1, max(3, colors))} if colors % 2 else None
    graph = pmp_cli.from_edges(edges, vertices, lists).with_colors(colors)
    coloring, engine = started(graph, survey=survey, precise=precise, reinforced=reinforced)
    kind = equations.SurveyPropagation if survey else equations.BeliefPropagation
    reference = kind(equations.edge_factors(coloring), coloring.choices.allowed.reshape(-1, colors))
    for edge, ends in enumerate(coloring.ends.tolist()):
        slot = engine.kernel.slots[engine.layout.number[edge], :colors].astype(float)
        slot = slot if survey else 1 - slot
        for vertex in ends:
            reference.sent[vertex, edge] = sum(p * reference.delta(color) for color, p in enumerate(slot))
    follow(engine, reference, precise)


def exact_marginals(graph, values):
    found = np.array(equations.solutions(graph))
    return np.stack([(found == value).mean(axis=0) for value in values], axis=1).ravel()


def test_bp_is_exact_on_trees(precise):
    formula = pmp_cli.from_clauses([[1, -2, 3], [-3, 4], [-1, 5, 6, -7], [-4, -8, 9], [2, 10]])
    lists = {0: [1, 2], 3: [2, 3], 5: [1, 3], 6: [3]}
    tree = pmp_cli.from_edges([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5), (4, 6)], lists=lists).with_colors(3)
    for graph, values in (formula, [0, 1]), (tree, [1, 2, 3]):
        _, engine = started(graph, precise=precise)
        assert engine.converge(50, 1e-6)[1]
        np.testing.assert_allclose(engine.beliefs(), exact_marginals(graph, values), atol=1e-5)


def instance(family, size=300):
    return random_ksat(3, size, 4.2, 1) if family == "sat" else random_graph(size, 4.6, 1).with_colors(3)


@pytest.mark.parametrize("family", ["sat", "col"])
def test_slicing_does_not_change_a_run(precise, family):
    gammas = np.linspace(0, 0.1, 150)
    whole, sliced = (started(instance(family), survey=True, precise=precise)[1] for _ in range(2))
    parts = [sweep(sliced, *part) for part in np.split(gammas, [1, 64, 70])]
    assert sweep(whole, *gammas).tolist() == np.concatenate(parts).tolist()
    assert (whole.sample() == sliced.sample()).all()


@pytest.mark.parametrize("family", ["sat", "col"])
def test_threads_change_nothing_in_a_steered_run(family):
    graph, runs = instance(family, 100_000 if family == "sat" else 220_000), []
    for threads in 1, 2, 5:
        _, engine = started(graph, survey=True, threads=threads)
        assert np.diff(engine.layout.stages).max() > 5
        gammas, polarization = np.zeros((2, 6))
        pace = np.array(Pace(0.1, 0.1, 0.7, 0.02, 1, 0.1, 0))
        for part in slice(0, 1), slice(1, 6):
            engine.anneal(gammas[part], polarization[part], None, pace)
        assert gammas[0] == 0.1 != gammas[-1]
        runs.append(np.concatenate([gammas, polarization, engine.beliefs(), engine.sample()]))
    assert (runs[0] == runs[1]).all() and (runs[0] == runs[2]).all()


@pytest.mark.parametrize("family", ["sat", "col"])
def test_violated_counts_what_the_check_finds(family):
    graph = instance(family)
    problem, engine = started(graph)
    sweep(engine, 0, 0.5, 1)
    assert engine.violated() == len(list(graph.violations(problem.choices.values_of(engine.sample())))) > 0


@pytest.mark.parametrize("squared", [False, True])
def test_samples_follow_the_beliefs_or_their_squares(precise, squared):
    path = pmp_cli.from_edges([(0, 1), (1, 2)], lists={0: [1, 2], 2: [2, 3]}).with_colors(3)
    for graph, solutions in (path, [2, 1, 2]), (pmp_cli.from_clauses([[1, 2]]), [1, 2]):
        _, engine = started(graph, precise=precise, squared=squared)
        engine.converge(10, 1e-6)
        draws = [(sweep(engine, 0), engine.sample()[1])[1] for _ in range(2000)]
        weights = np.array(solutions) ** (2 if squared else 1)
        np.testing.assert_allclose(np.bincount(draws) / 2000, weights / weights.sum(), atol=0.04)


@pytest.mark.parametrize("survey", [False, True])
@pytest.mark.parametrize("family", ["sat", "col"])
def test_messages_carry_over_a_restriction(family, survey):
    """Two separate parts: fixing a variable of the one must leave the other at its fixed point."""
    if family == "sat":
        block = random_ksat(3, 2000, 4.1 if survey else 3, 1).constraints[0]
        graph = pmp_cli.from_clauses([*block.literals.reshape(-1, 3), [2001, 2002]])
    else:
        edges = [*random_graph(2000, 4.6 if survey else 2.5, 1).constraints[0].ends, (2000, 2001)]
        graph = pmp_cli.from_edges(edges, lists={v: [1, 2] for v in range(0, 2000, 400)}).with_colors(3)
    _, engine = started(graph, survey=survey, precise=True)
    assert engine.converge(3000, 1e-7)[1]
    before, cost, allowed = engine.beliefs(), engine.cost, engine.allowed.copy()
    allowed[1 - engine.values :] = False
    assert engine.restrict(allowed) and engine.cost < cost
    engine.converge(1, 0)
    part = 2000 * engine.values
    assert before[:part].std() > 0.005
    np.testing.assert_allclose(engine.beliefs()[:part], before[:part], atol=1e-5)
    engine.reset(2)
    assert engine.cost == cost


def test_clusters_are_the_likeliest_sets():
    for graph, factors in (
        (random_ksat(3, 12, 5, 4), equations.clause_factors),
        (pmp_cli.from_edges([(0, 1), (1, 2), (2, 3)], lists={0: [1], 3: [1, 2]}).with_colors(3), None),
    ):
        problem, engine = started(graph, survey=True, precise=True)
        engine.converge(3, 0)
        sets, probability = engine.clusters()
        if factors is None:  # On a path nothing is forced beyond what propagation finds.
            assert sets.tolist() == problem.choices.allowed.tolist()
            np.testing.assert_allclose(probability, 1, atol=1e-3)
            continue
        false, true = engine.by_variable(engine.kernel.weights)[1].T
        both = false * true / (false + true - false * true)
        assert (probability >= both - 1e-12).all() and (probability >= 1 / 3).all()
        assert (sets.reshape(-1, 2).all(axis=1) == np.isclose(probability, both)).all()


@pytest.mark.parametrize("survey", [False, True])
def test_hubs_and_long_clauses_give_no_nan_and_little_padding(precise, survey):
    size = 20_000
    star = [[(-1) ** v, v] for v in range(2, size)]
    graphs = [
        pmp_cli.from_clauses([*star, list(range(-size, 0))]),
        pmp_cli.from_clauses(star),
        pmp_cli.from_edges([(0, v) for v in range(1, size)]).with_colors(3),
        pmp_cli.from_edges([(a, b) for a in range(60) for b in range(a)]).with_colors(4),
    ]
    for graph in graphs:
        _, engine = started(graph, survey=survey, precise=precise)
        assert engine.layout.index.size <= 8 * (engine.layout.entries >= 0).sum()
        for gamma in 0, 0.5, 1, 1, 0:
            sweep(engine, gamma)
            np.testing.assert_allclose(engine.beliefs().reshape(-1, engine.values).sum(axis=1), 1)


def test_a_hub_weighs_its_clauses_rightly_past_underflow(precise):
    """BP on a star: each side's product is far below the smallest float, and their ratio is 2."""
    graph = pmp_cli.from_clauses([[1 if v <= 1502 else -1, v] for v in range(2, 3003)])
    _, engine = started(graph, precise=precise)
    engine.converge(5, 0)
    assert engine.beliefs()[1] == pytest.approx(2 / 3, abs=0.01)


def test_bp_keeps_odds_far_below_the_precision_of_float32():
    """The center of a star of 36 leaves is all but fixed, and passes its odds of 2⁻³⁶ on to a neighbor."""
    lists = {0: [1, 2], 37: [1, 2]} | {leaf: [2, 3] for leaf in range(1, 37)}
    _, engine = started(pmp_cli.from_edges([(0, v) for v in range(1, 38)], lists=lists).with_colors(3))
    engine.converge(4, 0)
    assert engine.beliefs()[3 * 37] == pytest.approx(2.0**-36, rel=1e-3, abs=0)
    padding = [[v, -v - 1] for v in range(100, 10_000)]  # So large that float32 would be the default.
    star = [[1, v] for v in range(2, 32)]
    _, engine = started(pmp_cli.from_clauses([*star, [-1, 32], *padding]), low_floor=True)
    engine.converge(4, 0)
    assert engine.beliefs()[2 * 31] == pytest.approx(2.0**-30, rel=1e-3, abs=0)


def test_a_long_clause_recovers_from_underflow(precise):
    """Every literal but the first is pushed to false, so the clause must come to force the first."""
    pushes = [[-v, 200 * turn + v] for v in range(2, 201) for turn in range(1, 19)]
    _, engine = started(pmp_cli.from_clauses([list(range(1, 201)), *pushes]), precise=precise)
    engine.kernel.messages[:] = 1e-3
    engine.kernel.adopt()
    engine.converge(6, 0)
    assert engine.beliefs()[1] == pytest.approx(1 / (1 + 199 * 2**-18), abs=1e-4)


def test_the_callers_floating_point_state_is_restored(precise):
    sweep(started(instance("sat"), precise=precise)[1], 0, 1)
    assert np.float64(1e-308) / 100 > 0


def test_kernels_refuse_arrays_that_do_not_fit():
    formula, engine = started(instance("sat"))
    with pytest.raises(ValueError, match="literal"):
        type(engine.kernel)(engine.layout, formula.starts, formula.literals * 2, False)
    with pytest.raises(ValueError, match="trace"):
        engine.anneal(np.zeros(3), np.zeros(2))
    engine.layout.index[0, 0] = 10**6
    with pytest.raises(ValueError, match="constraint"):
        engine.build()
