"""A real scheduler and two workers, on loopback only. The tests share them, and the last kills a worker."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.cli.processes import (
    DAMAGED,
    ENDLESS,
    PATIENCE,
    PMP,
    dense_graph,
    formula,
    hopeless,
    only_error,
    pmp,
    records,
    running,
    wait_until,
    write,
)

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client, and the workers, which run in a folder where the tests' relative paths mean nothing."""
    folder = tmp_path_factory.mktemp("cluster")
    contact = folder / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", contact]
            return stack.enter_context(running(command, cwd=folder, stderr=subprocess.DEVNULL))

        start("scheduler", "--port", 0)
        workers = [
            start("worker", "--nthreads", 1, "--no-nanny", "--local-directory", folder) for _ in range(2)
        ]
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        yield client, workers


def executing(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.state.executing)).values())


def test_answers_equal_the_local_ones(cluster, tmp_path):
    names = [write(tmp_path / f"{seed}.cnf", formula(200, 3.5, seed)).name for seed in range(4)]
    write(tmp_path / "bad.cnf", DAMAGED)
    arguments = ["solve", *names, "bad.cnf", "absent", "--seed", 5, "--solutions", 2, "--format", "json"]
    there = pmp(*arguments, "--scheduler", cluster[0].scheduler.address, cwd=tmp_path)
    here = pmp(*arguments, cwd=tmp_path)

    def answers(run):
        timeless = [record | {"seconds": 0, "search_seconds": 0} for record in records(run.stdout)]
        return sorted(timeless, key=lambda record: record["file"])

    assert answers(there) == answers(here)
    assert len(answers(there)) == 10
    assert sorted(there.stderr.splitlines()) == sorted(here.stderr.splitlines())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_end_of_the_client_frees_the_workers(cluster, tmp_path, number):
    client, _ = cluster
    dense_graph(tmp_path / "a.col")
    command = [
        *PMP,
        "solve",
        "a.col",
        "--timeout",
        600,
        "--format=json",
        "--scheduler",
        client.scheduler.address,
    ]
    with running(command, cwd=tmp_path) as process:
        wait_until(lambda: executing(client))
        process.send_signal(number)
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (-number, "")
    assert len(records(output)) == (number == signal.SIGINT)
    wait_until(lambda: not executing(client))


def test_a_killed_worker_costs_no_result(cluster, tmp_path):
    client, workers = cluster
    names = [hopeless(tmp_path / f"{index}.cnf").name for index in range(6)]
    command = [*PMP, "solve", *names, *ENDLESS, "--timeout", 0.4, "--format=json"]
    with running([*command, "--scheduler", client.scheduler.address], cwd=tmp_path) as process:
        wait_until(lambda: executing(client) == 2)
        workers[0].kill()
        output, errors = process.communicate(timeout=PATIENCE)
    assert sorted((record["file"], record["status"]) for record in records(output)) == [
        (name, "unsatisfied") for name in names
    ]
    assert (process.returncode, errors) == (1, "")


def test_an_absent_scheduler_gets_one_line():
    with socket.socket() as unheard:  # Bound, so that the port is nobody else's, but not listening.
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        run = pmp("solve", "--scheduler", address, env={"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"})
    assert f"cannot reach the scheduler at {address}" in only_error(run)
