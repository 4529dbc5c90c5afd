"""`--device` from the shell, on the kernels' host build."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import pmp_cli
from tests.cli.processes import (
    PATIENCE,
    PMP,
    await_attempts,
    environment,
    formula,
    pmp,
    records,
    running,
    write,
)

GPU = ("--device", "gpu", "--format", "json")


@pytest.fixture
def env(host_gpu):
    return {"PYTHONPATH": os.pathsep.join([os.environ["PYTHONPATH"], environment()["PYTHONPATH"]])}


@pytest.fixture
def files(tmp_path):
    return [write(tmp_path / f"{seed}.cnf", formula(2000, 4.05, seed)) for seed in range(3)]


def test_a_file_gets_the_same_answer_alone_in_a_batch_and_in_threads(env, files):
    """The stand-in fails, as a card does, in the child of a process that has opened it."""
    alone = records(pmp("solve", files[0], *GPU, "--stats", env=env).stdout)[0]
    batch = {record["file"]: record for record in records(pmp("solve", *files, *GPU, "-j2", env=env).stdout)}
    assert [record["device"] for record in [alone, *batch.values()]] == ["gpu"] * 4
    assert batch[str(files[0])]["assignment"] == alone["assignment"]
    assert alone["statistics"]["subsolvers"][0]["name"] == "psp"

    with ThreadPoolExecutor(3) as pool:  # As the threads of a Dask worker do.
        results = pool.map(lambda file: pmp_cli.solve(file, device="gpu"), files)
    assert [result.assignment for result in results] == [batch[str(file)]["assignment"] for file in files]


def test_the_workers_of_a_sweep_share_the_card(env, tmp_path):
    options = (
        "-n",
        1500,
        "--alpha",
        4,
        "--instances",
        3,
        "-j2",
        "--device",
        "gpu",
        "-o",
        tmp_path / "runs.csv",
    )
    assert pmp("sweep", "ksat", *options, env=env).returncode == 0
    assert (tmp_path / "runs.csv").read_text().count(",satisfiable,psp") == 3


def test_a_timeout_and_a_signal_end_a_search_on_the_card(env, tmp_path):
    hard = write(tmp_path / "hard.cnf", formula(1200, 4.6))
    assert records(pmp("solve", hard, *GPU, "--timeout", 1, env=env).stdout)[0]["reason"] == "out of time"
    with running([*PMP, "solve", hard, *GPU, "-v", "--timeout", 600], env=environment(**env)) as process:
        await_attempts(process, hard)
        process.send_signal(signal.SIGTERM)
        [record] = records(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, record["reason"], record["device"]) == (-signal.SIGTERM, "canceled", "gpu")


def test_without_a_driver_it_is_an_error_that_says_what_to_install(env, files):
    run = pmp("solve", files[0], "--device", "gpu", env=env | {"HOST_GPU_FAULT": "driver"})
    assert run.returncode == 2 and not run.stdout and "install an NVIDIA card and its driver" in run.stderr


def test_a_small_problem_loads_nothing_for_the_card(env, files):
    code = f"import sys, pmp_cli; pmp_cli.solve({str(files[0])!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=environment(**env), text=True).split()
    assert "pmp_cli.api" in loaded and not {"cupy", "pmp_cli.passing.gpu.sweeps"} & set(loaded)
