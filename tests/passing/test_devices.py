"""`solve` on a GPU: when it takes one, and what it does without."""

import gc
import threading
from functools import cache

import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing import devices
from pmp_cli.passing.gpu import card
from pmp_cli.passing.perturbed import Perturbed
from pmp_cli.portfolio.task import Task


@cache
def formula():
    return random_ksat(3, 5000, 4.1, 1)


@cache
def graph():
    return random_graph(3000, 4.3, 1)


@pytest.fixture
def small_is_large(retune):
    retune(devices, least_sweep=0, least_gain=0)


@pytest.fixture
def attempts(monkeypatch):
    """The kind of engine and the length of each attempt by SP."""
    attempt, seen = Perturbed.attempt, []

    def spy(method, sweeps):
        if method.name == "psp":
            seen.append((type(method.engine).__name__, sweeps))
        return attempt(method, sweeps)

    monkeypatch.setattr(Perturbed, "attempt", spy)
    return seen


@pytest.mark.usefixtures("gpu")
@pytest.mark.parametrize(
    ("make", "options"),
    [
        (formula, {}),
        (lambda: random_ksat(3, 1000, 3.9, 1), {"method": "psp"}),
        (lambda: random_ksat(3, 1000, 3.7, 1), {"method": "pbp"}),
        (graph, {"colors": 3}),
        (graph, {"colors": 3, "method": "psp"}),
        (graph, {"only": "psp"}),  # As few colors as will do.
        (lambda: random_graph(1200, 31, 1), {"colors": 9, "only": "pbp"}),
    ],
)
def test_it_solves_on_the_card_and_a_seed_repeats(make, options):
    first, again, other = (
        pmp_cli.solve(make(), device="gpu", seed=seed, trace=trace, **options)
        for seed, trace in [(1, False), (1, True), (2, False)]
    )
    assert first.solved and first.device == "gpu" and first.stage[:3] in ("psp", "pbp") and not first.warnings
    assert (first.values == again.values).all() and (first.values != other.values).any()
    assert again.iterations == sum(len(trace.gamma) for trace in again.trace)


@pytest.mark.usefixtures("gpu")
def test_a_coloring_that_clauses_encode_goes_to_the_card():
    ends = graph().constraints[0].ends.tolist()
    clauses = [[3 * v + 1, 3 * v + 2, 3 * v + 3] for v in range(3000)]
    clauses += [[-3 * a - c, -3 * b - c] for a, b in ends for c in (1, 2, 3)]
    result = pmp_cli.solve(clauses, device="gpu", only="psp")
    assert result.solved and result.device == "gpu" and "color" in result.statistics.structure


@pytest.mark.usefixtures("gpu")
def test_weighted_sp_is_as_good_on_the_card():
    dense = random_ksat(3, 1000, 6, 1)
    options = {"method": "psp", "optimize": True, "attempts": 5}
    on_gpu, on_cpu = (pmp_cli.solve(dense, device=device, **options) for device in ("gpu", "cpu"))
    assert (on_gpu.device, on_cpu.device) == ("gpu", "cpu") and on_gpu.cost <= 1.2 * on_cpu.cost


def test_auto_takes_the_card_only_for_a_large_problem_on_which_it_is_faster(host_gpu, retune):
    assert pmp_cli.solve(formula()).device == "cpu" and not host_gpu.launches
    retune(devices, least_sweep=0)
    assert pmp_cli.solve(formula(), device="cpu").device == "cpu" and not host_gpu.launches
    assert pmp_cli.solve(formula()).device == "cpu"  # Its launches alone would take about as long as a core.
    retune(devices, least_gain=0)
    assert pmp_cli.solve(formula()).device == "gpu"


def test_the_card_opens_before_a_large_file_is_read(host_gpu, retune, monkeypatch, instances):
    events = []
    monkeypatch.setattr(card, "open_soon", lambda: events.append("open"))
    monkeypatch.setattr("pmp_cli.driver.inputs.read", lambda *_, **__: events.append("read") or formula())
    pmp_cli.solve(instances / "example.cnf")
    retune(devices, least_bytes=10)
    pmp_cli.solve(instances / "example.cnf")
    assert events == ["read", "open", "read"]


@pytest.mark.usefixtures("small_is_large")
def test_without_the_extra_nothing_is_said_unless_the_card_was_asked_for(monkeypatch):
    monkeypatch.setattr(card, "installed", lambda: False)
    result = pmp_cli.solve(formula())
    assert result.solved and result.device == "cpu" and not result.warnings
    result = pmp_cli.solve([[1]], device="gpu")
    assert result.status is Status.ERROR and "pip install '.[gpu]'" in result.error


@pytest.mark.usefixtures("host_gpu", "small_is_large")
@pytest.mark.parametrize(
    ("fault", "cause"), [("driver", "Driver"), ("memory", "Out of memory"), ("900", "Launch")]
)
@pytest.mark.parametrize("options", [{}, {"jobs": 3}, {"method": "psp"}, {"optimize": True}])
def test_a_failure_costs_one_warning_and_the_cpu_goes_on(fault, cause, options, monkeypatch):
    monkeypatch.setenv("HOST_GPU_FAULT", fault)
    result = pmp_cli.solve(formula(), **options)
    assert result.solved and result.device == "cpu" and not result.cost
    [warning] = result.warnings
    assert cause in warning and warning.endswith("the CPU went on")


@pytest.mark.usefixtures("host_gpu")
@pytest.mark.parametrize("fault", ["driver", "memory", "900"])
def test_a_failure_of_the_card_that_was_asked_for_is_an_error(fault, monkeypatch):
    monkeypatch.setenv("HOST_GPU_FAULT", fault)
    result = pmp_cli.solve(formula(), device="gpu")
    assert result.status is Status.ERROR and "GPU" in result.error


@pytest.mark.usefixtures("host_gpu")
def test_it_says_when_the_card_that_was_asked_for_has_no_engine():
    result = pmp_cli.solve(random_ksat(3, 200, 3, 1), "bp-dec", device="gpu")
    assert result.solved and result.device == "cpu" and "on the CPU" in result.warnings[0]


@pytest.mark.usefixtures("host_gpu")
def test_a_stream_that_gets_nowhere_gives_way_to_the_stages(attempts, retune):
    retune(devices, first_sweeps=5)
    cancel = type("Cancel", (), {"is_set": lambda _: bool(attempts) and attempts[-1][0] != "GpuStream"})()
    pmp_cli.solve(random_ksat(3, 1100, 12, 1), device="gpu", only="psp", cancel=cancel)
    *streamed, staged = attempts
    assert streamed[0] == ("GpuStream", 5) and streamed[-1][1] >= 8 * 5 and staged == ("GpuClauses", 5)


@pytest.mark.usefixtures("host_gpu", "small_is_large")
@pytest.mark.parametrize("jobs", [1, 4])
def test_one_copy_has_the_card_and_the_other_subsolvers_run_meanwhile(jobs, monkeypatch):
    advance, running, overlaps, on_gpu = Task.advance, set(), set(), set()
    cancel = threading.Event()

    def watched(task):
        running.add(task)
        try:
            at_once = list(running)
            overlaps.update(at_once * (len({other.on_gpu for other in at_once}) == 2))
            advance(task)
        finally:
            running.discard(task)
        on_gpu.update([task] * task.run.on_gpu)
        if overlaps:
            cancel.set()

    monkeypatch.setattr(Task, "advance", watched)
    pmp_cli.solve(random_ksat(3, 1500, 4.4, 1), jobs=jobs, cancel=cancel, without="cdcl", timeout=20)
    assert len(on_gpu) == 1 and overlaps


@pytest.mark.parametrize("options", [{}, {"optimize": True, "method": "psp", "attempts": 2}])
def test_the_memory_of_the_card_is_free_when_a_search_ends(host_gpu, options):
    gc.disable()
    try:
        assert pmp_cli.solve(formula(), device="gpu", **options).device == "gpu"
        assert not host_gpu.arrays
    finally:
        gc.enable()
