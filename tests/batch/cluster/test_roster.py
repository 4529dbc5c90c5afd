"""Workers that are unfit or frozen."""

import platform
import signal

import pytest

from pmp_cli.batch import run_tasks
from pmp_cli.errors import PmpError
from tests.cli.processes import (
    ENDLESS,
    PATIENCE,
    PMP,
    TINY,
    hopeless,
    only_error,
    pmp,
    records,
    running,
    wait_until,
    write,
)


def test_a_worker_without_pmp_is_named_and_left_alive(cluster_of):
    cluster = cluster_of(1)
    stranger = cluster.join(package=cluster.absent)
    cluster.client.wait_for_workers(2, timeout=PATIENCE)
    run = pmp("solve", "--scheduler", cluster.address, "--format=competition", input=TINY)
    assert "cannot load pmp" in only_error(run)
    assert stranger.poll() is None


def test_a_cluster_on_another_python_is_refused(cluster_of, monkeypatch):
    cluster = cluster_of(1)
    monkeypatch.setattr(platform, "python_version", lambda: "3.99.0")
    with pytest.raises(PmpError, match=r"the scheduler runs Python 3\.\d+, not 3\.99"):
        list(run_tasks(abs, [-1], scheduler=cluster.address))


def test_a_late_joiner_of_another_version_is_left_out(cluster_of, tmp_path):
    cluster = cluster_of(1)
    names = [hopeless(tmp_path / "a.cnf").name] * 40
    command = [
        *PMP,
        "solve",
        *names,
        *ENDLESS,
        "--timeout",
        1,
        "--format=json",
        "--scheduler",
        cluster.address,
    ]
    with running(command, cwd=tmp_path) as process:
        wait_until(cluster.executing)
        stranger = cluster.join(package="__version__ = '0.0.1'")
        assert "has pmp 0.0.1, not " in process.stderr.readline()
        process.terminate()
        output, errors = process.communicate(timeout=PATIENCE)
    assert ({record["status"] for record in records(output)}, errors) == ({"unsatisfied"}, "")
    assert stranger.poll() is None


def test_a_timeout_holds_when_the_worker_freezes(cluster_of, tmp_path):
    cluster = cluster_of(1)
    command = [*PMP, "solve", hopeless(tmp_path / "a.cnf"), *ENDLESS, "--timeout", 2, "--format=json"]
    with running([*command, "--scheduler", cluster.address]) as process:
        wait_until(cluster.executing)
        cluster.workers[0].send_signal(signal.SIGSTOP)
        output, errors = process.communicate(timeout=PATIENCE)
    assert [(record["status"], record["reason"]) for record in records(output)] == [
        ("unsatisfied", "out of time")
    ]
    assert process.returncode == 1
    assert "does not answer" in errors


def test_files_that_wait_at_a_frozen_worker_go_to_another(cluster_of, tmp_path):
    cluster = cluster_of(2)
    cluster.workers[0].send_signal(signal.SIGSTOP)
    files = [write(tmp_path / "a.cnf", TINY)] * 6
    run = pmp("solve", *files, "--timeout", 30, "--format=json", "--scheduler", cluster.address)
    assert [record["status"] for record in records(run.stdout)] == ["satisfiable"] * 6
