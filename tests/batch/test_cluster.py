"""Real schedulers and workers, on loopback only. The tests that kill part of the shared cluster come last."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from pmp_cli.batch import WorkerLost, run_tasks
from pmp_cli.errors import InputError
from tests.batch.tasks import square
from tests.cli.processes import (
    DAMAGED,
    ENDLESS,
    PATIENCE,
    PMP,
    dense_graph,
    environment,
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


@contextmanager
def started(folder, workers, nanny):
    """A client, and the scheduler's and workers' processes, in a folder that holds none of the instances."""
    contact = folder / "scheduler.json"
    env = environment(DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="1")
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", contact]
            return stack.enter_context(running(command, cwd=folder, env=env, stderr=subprocess.DEVNULL))

        processes = [start("scheduler", "--port", 0)]
        processes += [
            start("worker", "--nthreads", 1, nanny, "--local-directory", folder) for _ in range(workers)
        ]
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(workers, timeout=PATIENCE)
        yield client, processes


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cluster"), 2, "--no-nanny") as parts:
        yield parts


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


def test_run_tasks_gives_values_and_raises_what_a_task_raises(cluster):
    address = cluster[0].scheduler.address
    assert dict(run_tasks(square, range(20, 60), scheduler=address)) == {n: n * n for n in range(20, 60)}
    with pytest.raises(InputError, match="numbers:3: negative"):
        list(run_tasks(square, [-1], scheduler=address))


def test_a_killed_worker_costs_no_result(cluster, tmp_path):
    client, (_, worker, _) = cluster
    names = [hopeless(tmp_path / f"{index}.cnf").name for index in range(6)]
    command = [*PMP, "solve", *names, *ENDLESS, "--timeout", 0.4, "--format=json"]
    with running([*command, "--scheduler", client.scheduler.address], cwd=tmp_path) as process:
        wait_until(lambda: executing(client) == 2)
        worker.kill()
        output, errors = process.communicate(timeout=PATIENCE)
    assert sorted((record["file"], record["status"]) for record in records(output)) == [
        (name, "unsatisfied") for name in names
    ]
    assert (process.returncode, errors) == (1, "")


def test_a_lost_scheduler_gets_one_line(cluster, tmp_path):
    client, (scheduler, *_) = cluster
    address = client.scheduler.address
    with running([*PMP, "solve", hopeless(tmp_path / "a.cnf"), *ENDLESS, "--scheduler", address]) as process:
        wait_until(lambda: executing(client))
        client.close()
        scheduler.kill()
        assert process.communicate(timeout=PATIENCE) == ("", f"pmp: error: lost the scheduler at {address}\n")
    assert process.returncode == 2


def test_a_task_that_kills_every_worker_takes_no_other_with_it(tmp_path):
    with started(tmp_path, 1, "--nanny") as (client, _):
        values = dict(run_tasks(square, [13, 14], scheduler=client.scheduler.address))
    assert isinstance(values[13], WorkerLost)
    assert values[14] == 196


def test_an_absent_scheduler_gets_one_line():
    with socket.socket() as unheard:  # Bound, so that the port is nobody else's, but not listening.
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        run = pmp("solve", "--scheduler", address, env={"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"})
    assert f"cannot reach the scheduler at {address}" in only_error(run)
