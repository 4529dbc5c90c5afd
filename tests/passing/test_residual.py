from functools import cache

import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.kernels import builds
from pmp_cli.kernels.passing.residual import Residual, Window
from pmp_cli.passing import layout as layouts
from pmp_cli.passing import residual
from pmp_cli.portfolio.engines import Certainty, Messages
from pmp_cli.process.sharing import using_threads

CAUTIOUS, RECKLESS = Certainty(0.01, 0.3), Certainty(0.2, 0)


@pytest.fixture(autouse=True, params=builds.available())
def small_windows(request, monkeypatch, retune):
    monkeypatch.setenv("PMP_KERNELS", request.param)
    monkeypatch.setattr("pmp_cli.passing.vector.SHRINKING_VARIABLES", 1500)
    retune(layouts, task_rows=40)
    monkeypatch.setattr(residual, "WINDOW_ROWS", 100)


@cache
def with_hub():
    clauses = random_ksat(3, 2000, 3.9, 1).constraints[0].literals.reshape(-1, 3).tolist()
    return pmp_cli.from_clauses(
        [*clauses, *([(-1) ** v * 2001, v, -v - 1, v + 2] for v in range(1, 600))], 2005
    )


def wheel():
    edges = random_graph(2000, 4.2, 1).constraints[0].ends.tolist()
    return pmp_cli.from_edges([*edges, *((2000, v) for v in range(0, 2000, 9))]).with_colors(3)


CASES = {
    "clauses": lambda: random_ksat(3, 3000, 4.2, 1),
    "one stage": lambda: random_ksat(4, 1000, 9.5, 1),
    "hub": with_hub,
    "colors": lambda: random_graph(3000, 4.6, 1).with_colors(3),
    "hub vertex": wheel,
    "bp colors": lambda: random_graph(2000, 33, 1).with_colors(9),
    "stream": lambda: random_ksat(5, 2000, 20.5, 1),
}


def started(name, threads=1):
    graph = CASES[name]()
    problem, survey = lower(graph), name != "bp colors"
    if name == "stream":
        engine = backend_for(problem).stream(Messages(threads=threads))
    else:
        engine = backend_for(problem).engine(Messages(survey, threads=threads, reinforced=True))
    engine.reset(1)
    return graph, problem, engine


def sweep(engine, gamma, sweeps):
    gamma *= 3 if getattr(engine, "values", 2) == 9 else 1  # Many colors polarize late.
    polarization, violated = np.zeros(sweeps), np.zeros(sweeps, np.int64)
    ran = engine.anneal(np.full(sweeps, gamma), polarization, violated)
    return polarization[:ran], violated[:ran]


@pytest.mark.parametrize("certainty", [CAUTIOUS, RECKLESS])
@pytest.mark.parametrize("name", CASES)
def test_counts_and_samples_cover_the_whole_problem(name, certainty):
    graph, problem, engine = started(name)
    free, cost = engine.free, engine.cost
    sweep(engine, 0.12, 10)
    for _ in range(4):
        engine.fix(certainty)
        polarization, traced = sweep(engine, 0.12, 4)
        found = len(list(graph.violations(problem.choices.values_of(engine.sample()))))
        assert engine.violated() == traced[-1] == found and np.isfinite(polarization).all()
        assert engine.solved == (found == 0)
    assert engine.free < 0.9 * free and engine.cost < 0.9 * cost


@pytest.mark.parametrize("name", ["clauses", "one stage", "hub"])
def test_the_layout_holds_the_open_clauses_and_their_messages(name):
    _, formula, engine = started(name)
    sweep(engine, 0.2, 20)
    sent = np.zeros(len(formula.literals) + 1)
    sent[engine.layout.entries] = engine.kernel.messages
    engine.fix(CAUTIOUS)
    layout, expected, found = engine.layout, [], {}
    for clause in np.split(np.arange(len(formula.literals)), formula.starts[1:-1]):
        literals = formula.literals[clause]
        place = layout.place[np.abs(literals) - 1]
        if not (-2 - place == (literals > 0)).any() and (place >= 0).any():
            expected.append(sorted(zip(literals[place >= 0], sent[clause][place >= 0], strict=True)))
    groups = np.repeat(np.arange(len(layout.bounds) - 1), np.diff(layout.bounds))
    for row, lane in np.argwhere(layout.index < layout.constraints):
        literal = (layout.members[groups[row] // 2, lane] + 1) * (-1) ** groups[row]
        found.setdefault(layout.index[row, lane], []).append((literal, engine.kernel.messages[row, lane]))
    assert sorted(map(sorted, found.values())) == sorted(expected) and (layout.place < -1).sum() > 100
    for number, edges in found.items():
        assert engine.kernel.table[number] == pytest.approx(
            np.prod([float(u) for _, u in edges]), 1e-3, 1e-30
        )


@pytest.mark.parametrize("name", ["colors", "hub vertex", "bp colors"])
def test_a_free_vertex_keeps_off_the_colors_of_fixed_neighbors(name):
    _, coloring, engine = started(name)
    for _ in range(3):
        sweep(engine, 0.12, 8)
        engine.fix(CAUTIOUS)
    sweep(engine, 0.12, 1)
    fixed, sample = engine.layout.place < -1, engine.sample()
    closed = np.zeros((len(sample), coloring.colors), bool)
    for one, other in coloring.ends.T, coloring.ends.T[::-1]:
        closed[one[fixed[other]], sample[other[fixed[other]]]] = True
    free = np.flatnonzero((engine.layout.place >= 0) & ~closed.all(axis=1))
    assert closed[free].sum() > 50 and not closed[free, sample[free]].any()


def test_the_stream_keeps_the_warnings_of_the_open_clauses():
    _, formula, engine = started("stream")
    sweep(engine, 0.1, 30)
    warnings, literals = engine.kernel.warnings.copy().reshape(-1, 5), formula.literals.reshape(-1, 5)
    engine.fix(CAUTIOUS)
    free = np.isin(np.abs(literals) - 1, engine._variables)
    true = ~free & (engine.sample()[np.abs(literals) - 1] == (literals > 0))
    kept = free & ~true.any(axis=1, keepdims=True)
    assert 0.05 < kept.mean() < 0.9 and engine.kernel.warnings.tolist() == warnings[kept].tolist()
    sums = np.bincount(literals[kept] + 2000, warnings[kept], 4001)
    assert (
        engine.kernel.sums[:, : engine.free] == sums[2000 + np.outer([1, -1], engine._variables + 1)]
    ).all()


@pytest.mark.parametrize("name", [name for name in CASES if name != "stream"])
def test_fixing_what_is_certain_hardly_moves_the_rest(name):
    samples = []
    for fixes in False, True:
        engine = started(name)[2]
        sweep(engine, 0.2, 25)
        free = engine.free
        if fixes:
            engine.fix(Certainty(1e-3, 0.9))
            assert engine.free < 0.97 * free
        polarization = sweep(engine, 0.2, 1)[0]
        samples.append(1 - (1 - polarization[0]) * engine.free / free)
    assert samples[0] == pytest.approx(samples[1], abs=0.02)


@pytest.mark.parametrize("name", CASES)
def test_threads_and_earlier_attempts_change_nothing(name, short_spans):
    runs = []
    for threads in 1, 3:
        with using_threads(threads):
            engine = started(name, threads)[2]
            for _ in range(threads):
                engine.reset(1)
                for _ in range(3):
                    sweep(engine, 0.12, 5)
                    engine.fix(CAUTIOUS)
                polarization = sweep(engine, 0.12, 3)[0]
        runs.append([*polarization, *engine.sample()])
    assert runs[0] == runs[1]


def test_the_kernel_refuses_what_it_could_not_index():
    engine = started("clauses")[2]
    layout, values = engine.layout, np.full(engine.layout.members.shape, -1, np.int8)
    whole = Residual(layout, values)
    for call in (
        lambda: Residual(layout, values[1:]),
        lambda: Residual(layout, values, engine.kernel.messages, engine.kernel.table[:5]),
        lambda: whole.compact(np.zeros((5, 1), np.uint32)),
        lambda: Window(whole, 0, len(values) + 1, True),
        lambda: Window(whole, 0, 9, True).write(layout.index[:2].copy(), 0, 0),
    ):
        with pytest.raises(ValueError, match="invalid kernel input"):
            call()
