"""What holds for every engine on a GPU."""

import shutil
import subprocess

import numpy as np
import pytest

import pmp_cli
from pmp_cli.driver.lowering import backend_for, lower
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing.gpu import card, sweeps
from pmp_cli.portfolio.engines import Messages, Pace
from tests.streams import mixed

REINFORCED = Messages(survey=True, squared=True, reinforced=True)
CASES = {
    "stream": (lambda: random_ksat(3, 2001, 4.1, 1), "gpu_stream", REINFORCED),
    "mixed stream": (mixed, "gpu_stream", REINFORCED),
    "clauses": (lambda: random_ksat(3, 2001, 4.1, 1), "gpu_engine", Messages(survey=True)),
    "colors": (lambda: random_graph(3000, 4.5, 1).with_colors(3), "gpu_engine", REINFORCED),
    "six colors": (lambda: random_graph(500, 17, 1).with_colors(6), "gpu_engine", REINFORCED),
    "bp colors": (
        lambda: random_graph(500, 30, 1).with_colors(9),
        "gpu_engine",
        REINFORCED._replace(survey=False),
    ),
}


@pytest.fixture(autouse=True)
def few_are_probed(monkeypatch):
    monkeypatch.setattr(sweeps, "PROBED", 100)


def started(name):
    make, builder, messages = CASES[name]
    problem = lower(graph := make())
    engine = getattr(backend_for(problem), builder)(messages)
    engine.reset(1)
    return graph, problem, engine


def steered(engine, cuts):
    engine.reset(2)
    gammas, polarization = np.zeros((2, 12))
    pace = np.array(Pace(0.02, 0.02, 0.7, 0.01, 1, 0.1, 0))
    for part in zip(np.split(gammas, cuts), np.split(polarization, cuts), strict=True):
        assert engine.anneal(*part, None, pace) == len(part[0])
    return np.concatenate([gammas, polarization, pace, engine.sample()])


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize("name", CASES)
def test_slices_earlier_attempts_and_the_size_of_the_grid_change_nothing(name, monkeypatch):
    engine = started(name)[2]
    whole = steered(engine, [])
    assert (steered(engine, [1, 4]) == whole).all()
    monkeypatch.setattr(card, "MOST_BLOCKS", 2)
    assert (steered(started(name)[2], []) == whole).all()


@pytest.mark.parametrize("name", CASES)
def test_the_order_of_the_blocks_changes_nothing(name, host_gpu):
    engine = started(name)[2]
    forward, host_gpu.backward = steered(engine, []), True
    assert (steered(engine, []) == forward).all()


@pytest.mark.usefixtures("gpu")
def test_gamma_is_steered_by_the_shortfall_in_polarization():
    course = steered(started("stream")[2], [5])
    level, target = 0.02, 0.7
    assert course[0] == 0.02
    for gamma, polarization in zip(course[1:12], course[12:23], strict=True):
        target += 0.01
        level = np.clip(level + 0.1 * (target - polarization), 0, 1)
        assert gamma == pytest.approx(np.clip(level + target - polarization, 0, 1))


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize("name", CASES)
def test_violated_counts_what_the_check_finds(name):
    (graph, problem, engine), traced = started(name), np.zeros(3, np.int64)
    engine.anneal(np.array([0, 0.2, 0.5]), np.empty(3), traced)
    found = len(list(graph.violations(problem.choices.values_of(engine.sample()))))
    assert engine.violated() == traced[-1] == found > 0 and not engine.solved


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize("builder", ["gpu_stream", "gpu_engine"])
def test_it_stops_at_a_solution_and_not_before(builder):
    """The probed clauses hold long before the others do."""
    easy = [[1, 2, v] for v in range(3, 103)]
    chain = [
        clause for v in range(103, 143, 2) for clause in ([v, v + 1, 150], [-v, -v - 1, 150], [v, 151, -150])
    ]
    problem = lower(graph := pmp_cli.from_clauses(easy + chain))
    engine = getattr(backend_for(problem), builder)(
        CASES["stream" if builder == "gpu_stream" else "clauses"][2]
    )
    engine.reset(1)
    traced = np.zeros(200, np.int64)
    ran = engine.anneal(np.linspace(0, 1, 200), np.empty(200), traced)
    assert ran < 200 and engine.solved and traced[: ran - 1].all()
    assert not any(graph.violations(problem.choices.values_of(engine.sample())))
    engine.reset(1)
    assert engine.anneal(np.linspace(0, 1, 200), np.empty(200)) == ran


@pytest.mark.parametrize("name", CASES)
def test_the_kernels_compile_for_a_card_and_keep_their_arrays_in_registers(
    name, host_gpu, monkeypatch, tmp_path
):
    if not shutil.which("nvcc"):
        pytest.skip("no nvcc to compile the kernels for a GPU")
    source_of, path = card.source_of, tmp_path / "kernels.cu"
    monkeypatch.setattr(
        card, "source_of", lambda *given: path.write_text(source_of(*given)) and path.read_text()
    )
    started(name)
    command = ["nvcc", "-arch=sm_90", "-cubin", "-Xptxas=-v", *card.OPTIONS, path, "-o", tmp_path / "built"]
    report = subprocess.run(command, capture_output=True, text=True)
    assert report.returncode == 0, report.stderr
    frames = [line.strip() for line in report.stderr.splitlines() if "stack frame" in line]
    assert frames and all(line.startswith("0 bytes") for line in frames)
