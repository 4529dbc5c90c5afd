"""The sweeps by stages against the paper's equations, message by message."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.kernels.passing import blocks
from pmp_cli.maxsat.backend import SoftEngine, WeightedBackend
from pmp_cli.passing.gpu import card
from pmp_cli.passing.gpu.stages import stages_of
from pmp_cli.portfolio.engines import Messages
from tests.equations import BeliefPropagation, SurveyPropagation, clause_factors, edge_factors
from tests.weighted_formulas import Weighted

REINFORCED_NOISE = 0.15


def mixed_formula():
    rng = np.random.default_rng(0)
    scopes = [rng.choice(45, length, replace=False) + 2 for length in rng.choice([2, 3, 3, 3, 4, 5], 200)]
    return lower(pmp_cli.from_clauses([scope * rng.choice([-1, 1], len(scope)) for scope in scopes]))


def listed_graph(colors):
    """Some vertices lack a color, and one is pinned."""
    coloring = lower(random_graph(40, 1.5 * colors, 1).with_colors(colors))
    lists = np.ones((40, colors), bool)
    lists[::5, 1], lists[7, :-1] = False, False
    return replace(coloring, choices=coloring.choices.narrowed(lists))


def clause_messages(engine, formula):
    """(variable, clause) → the probability that the literal is false."""
    stages, surprises, found = engine.stages, card.download(engine.surprises), {}
    for place, variable in enumerate(stages.order.tolist()):
        clauses = stages.lists[stages.offsets[2 * variable] : stages.offsets[2 * variable + 2]]
        for row, clause in enumerate(clauses.tolist()):
            found[variable, clause] = np.exp(
                -float(surprises[stages.tiles[place // 32] + place % 32 + 32 * row])
            )
    assert len(found) == len(formula.literals)
    return found


def edge_messages(engine, coloring, survey):
    """(vertex, edge) → ν, for the end of each edge that was swept last."""
    slots = card.download(engine.slots).reshape(coloring.constraints, -1)[:, : coloring.colors].astype(float)
    place = dict(zip(engine.stages.order.tolist(), range(len(coloring.choices)), strict=False))
    later = [max(ends, key=place.get) for ends in coloring.ends.tolist()]
    return {(vertex, edge): slots[edge] if survey else 1 - slots[edge] for edge, vertex in enumerate(later)}


def as_survey(forced):
    """A survey in which each value is forced with this probability, and otherwise all are free."""
    survey = np.zeros(1 << len(forced))
    survey[1 << np.arange(len(forced))], survey[-1] = forced, max(0, 1 - sum(forced))
    return survey


def sweep_both(engine, equations, gamma, reinforced):
    """Run one sweep on each, with the engine's sample, and compare the polarization."""
    polarization = np.zeros(1)
    engine.anneal(np.array([gamma]), polarization)
    sample, order = engine.sample(), engine.stages.order.tolist()
    for variable in order:
        equations.update(variable, gamma, sample[variable])
        if reinforced:
            likeliest = equations.beliefs[variable].argmax()
            equations.update(variable, REINFORCED_NOISE * gamma, sample[variable], likeliest, gamma)
        assert equations.beliefs[variable, sample[variable]] > 0
    assert polarization[0] == pytest.approx((equations.beliefs[order] ** 2).sum(axis=1).mean(), abs=1e-4)


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize(("survey", "reinforced"), [(False, False), (True, False), (True, True)])
def test_clauses_follow_the_equations(survey, reinforced):
    formula = mixed_formula()
    engine = backend_for(formula).gpu_engine(Messages(survey, squared=reinforced, reinforced=reinforced))
    engine.reset(1)
    kind = SurveyPropagation if survey else BeliefPropagation
    equations = kind(clause_factors(formula), formula.choices.allowed.reshape(-1, 2))

    def failing(variable, clause):
        scope, table = equations.factors[clause]
        return np.argwhere(table == 0)[0][scope.index(variable)]

    for edge, u in clause_messages(engine, formula).items():
        false = np.eye(2)[failing(*edge)]
        equations.sent[edge] = as_survey(u * false) if survey else u * false + (1 - u) * (1 - false)
    for gamma in 0, 0.1, 0.6:
        sweep_both(engine, equations, gamma, reinforced)
        for edge, u in clause_messages(engine, formula).items():
            value = failing(*edge)
            assert u == pytest.approx(equations.sent[edge][1 << value if survey else value], abs=1e-4)


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize(
    ("colors", "survey", "reinforced"), [(3, True, False), (3, True, True), (5, True, True), (9, False, True)]
)
def test_graphs_follow_the_equations(colors, survey, reinforced):
    coloring = listed_graph(colors)
    engine = backend_for(coloring).gpu_engine(Messages(survey, squared=reinforced, reinforced=reinforced))
    engine.reset(1)
    kind = SurveyPropagation if survey else BeliefPropagation
    equations = kind(edge_factors(coloring), coloring.choices.allowed.reshape(-1, colors))
    for edge, sent in edge_messages(engine, coloring, survey).items():
        equations.sent[edge] = as_survey(sent) if survey else sent
    for gamma in 0.1, 0.6:
        sweep_both(engine, equations, gamma, reinforced)
        for edge, sent in edge_messages(engine, coloring, survey).items():
            expected = equations.sent[edge][1 << np.arange(colors)] if survey else equations.sent[edge]
            assert sent == pytest.approx(expected, abs=1e-3)


@pytest.mark.usefixtures("gpu")
def test_soft_bp_draws_from_boltzmann_marginals_on_a_tree():
    """The two opposed clauses keep every sample from being a solution, which would end the sweeps."""
    problem = Weighted(6, [[1, -2]], [[2, 3, -4], [4, 5], [-1], [-5], [-3], [6], [-6]], [3, 1, 2, 5, 4, 3, 3])
    formula = problem.lowered()
    engine = SoftEngine(WeightedBackend(formula).gpu_engine(Messages()), formula)
    engine.reset(1)
    engine.soften(4)
    engine.soften(1.5)
    samples = []
    for _ in range(2000):
        engine.anneal(np.zeros(1), np.zeros(1))
        samples.append(engine.sample())
    states = np.array([state for state in product((0, 1), repeat=6) if problem.cost(state) is not None])
    odds = np.exp([-1.5 * problem.cost(state) / np.mean(problem.weights) for state in states])
    assert np.mean(samples[10:], axis=0) == pytest.approx(odds @ states / odds.sum(), abs=0.04)


@pytest.mark.usefixtures("gpu")
def test_an_imprinted_sample_stays_where_each_variable_is_held():
    problem = Weighted(4, [], [[1, 2], [-1, -2], [3, 4], [-3, -4]], [1] * 4)
    engine = WeightedBackend(problem.lowered()).gpu_engine(Messages(survey=True))
    for sample in [0, 1, 1, 0], [1, 0, 1, 0], [1, 0, 0, 1]:
        engine.reset(1)
        engine.imprint(np.array(sample, np.int32))
        engine.anneal(np.zeros(1), np.zeros(1))
        assert engine.sample().tolist() == sample


def stages_for(graph):
    formula = lower(graph)
    lists = blocks.occurrences(formula.starts, formula.literals, len(formula.choices))
    return formula, stages_of(*lists, formula.constraints)


def test_no_two_variables_of_a_stage_share_a_clause():
    formula, stages = stages_for(random_ksat(7, 600, 20, 1))
    assert len(stages.bounds) > 2 * blocks.SERIAL and sorted(stages.order) == list(range(600))
    stage = np.empty(600, int)
    stage[stages.order] = np.repeat(np.arange(len(stages.bounds) - 1), np.diff(stages.bounds))
    assert np.diff(np.sort(stage[np.abs(formula.literals) - 1].reshape(-1, 7))).all()


def test_a_clause_too_long_for_its_total_gets_no_stages():
    assert stages_for(pmp_cli.from_clauses([list(range(1, 2001))]))[1] is None
