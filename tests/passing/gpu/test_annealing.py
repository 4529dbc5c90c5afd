import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest

import pmp_cli
from pmp_cli.pairwise.gpu import gpu_annealer
from pmp_cli.pairwise.model import PairwiseModel
from pmp_cli.passing import devices
from pmp_cli.passing.gpu import card

GRAPH = nx.random_regular_graph(3, 1000, 1)
GOOD_CUT = 1360  # A local minimum has about 1290 edges, and the best cut about 1385.


def triangle():
    return PairwiseModel(
        np.array([1.0, -1, 0.5]), np.array([[0, 1], [1, 2], [0, 2]], np.int32), np.array([2.0, -1, 1])
    )


def test_sweeps_draw_from_the_boltzmann_distribution(gpu):
    model, seen = triangle(), np.zeros(8)
    annealer = gpu_annealer(model, 1, np.inf)
    for _ in range(3000):
        annealer.sweep(3, float(model.biases[0]))
        seen[annealer.state[0] @ [4, 2, 1]] += 1 / 3000
    exact = np.exp(-np.array([0, 0.5, -1, -1.5, 1, 2.5, 2, 2.5]))
    assert np.abs(exact / exact.sum() - seen).sum() < 0.08


def test_a_cut_is_annealed_there_and_its_seed_repeats(gpu):
    first, again = (pmp_cli.solve(GRAPH, problem="max-cut", device="gpu", target=GOOD_CUT) for _ in range(2))
    assert (first.device, first.stage, first.warnings) == ("gpu", "pairwise-annealing", ())
    assert first.cost >= GOOD_CUT and first.assignment == again.assignment


def test_the_cpu_goes_on_if_the_card_fails(host_gpu, monkeypatch, retune):
    assert pmp_cli.solve(GRAPH, problem="max-cut", target=GOOD_CUT).device == "cpu"
    retune(devices, least_sweep=0, least_gain=0)
    monkeypatch.setenv("HOST_GPU_FAULT", "20")
    result = pmp_cli.solve(GRAPH, problem="max-cut", target=GOOD_CUT)
    assert result.cost >= GOOD_CUT and len(result.warnings) == 1


def test_the_kernels_compile_for_a_card(host_gpu, monkeypatch, tmp_path):
    if not shutil.which("nvcc"):
        pytest.skip("no nvcc to compile the kernels for a GPU")
    source_of, path = card.source_of, tmp_path / "kernels.cu"
    monkeypatch.setattr(
        card, "source_of", lambda *given: path.write_text(source_of(*given)) and path.read_text()
    )
    gpu_annealer(triangle(), 1, np.inf)
    subprocess.run(
        ["nvcc", "-arch=sm_90", "-cubin", *card.OPTIONS, path, "-o", tmp_path / "built"], check=True
    )
