"""Every signal that asks for an end is answered with what there is."""

import os
import signal

import pytest

from tests.cli.processes import (
    ENDLESS,
    PATIENCE,
    PMP,
    await_attempts,
    dense_graph,
    group_members,
    hopeless,
    needs_proc,
    records,
    running,
    wait_until,
)


def is_proper(record, edges):
    return all(record["assignment"][a - 1] != record["assignment"][b - 1] for a, b in edges)


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGXCPU, signal.SIGALRM], ids=lambda n: n.name)
def test_the_best_coloring_is_put_in_place(tmp_path, number):
    edges = dense_graph(tmp_path / "a.col")
    command = [*PMP, "solve", "a.col", "--timeout", 600, "-v", "--format=json", "-o", "answer"]
    with running(command, cwd=tmp_path) as process:
        await_attempts(process, "a.col")
        process.send_signal(number)
        process.communicate(timeout=PATIENCE)
    assert process.returncode == -number
    assert sorted(os.listdir(tmp_path)) == ["a.col", "answer"]
    assert is_proper(*records((tmp_path / "answer").read_text()), edges)


def test_the_exit_code_of_the_competitions_outlasts_a_signal(tmp_path):
    command = [
        *PMP,
        "solve",
        hopeless(tmp_path / "a.cnf").name,
        "--optimize",
        "--attempts=0",
        "--format=competition",
    ]
    with running(command, cwd=tmp_path) as process:
        while not process.stdout.readline().startswith("o "):
            assert process.poll() is None
        process.terminate()
        assert "s SATISFIABLE\n" in process.stdout.read()
        assert process.wait(PATIENCE) == 10


def test_an_alarm_that_was_set_before_the_start_still_rings(tmp_path):
    command = [*PMP, "solve", hopeless(tmp_path / "a.cnf"), *ENDLESS]
    with running(command, preexec_fn=lambda: signal.alarm(1)) as process:
        assert process.wait(PATIENCE) == -signal.SIGALRM


def test_an_inherited_ignore_is_left_alone_in_workers_too(tmp_path):
    ignored = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)
    hard = hopeless(tmp_path / "a.cnf")
    command = [*PMP, "solve", hard, hard, *ENDLESS, "--timeout", 0.6, "-v", "-j", 2, "--format=json"]
    with running(command, preexec_fn=lambda: [signal.signal(n, signal.SIG_IGN) for n in ignored]) as process:
        await_attempts(process, hard)
        for number in ignored:
            os.killpg(process.pid, number)
        output, _ = process.communicate(timeout=PATIENCE)
    assert (process.returncode, [record["reason"] for record in records(output)]) == (1, ["out of time"] * 2)


@needs_proc
def test_a_worker_that_reaches_its_cpu_limit_hands_in_its_coloring(tmp_path, tiny):
    edges = dense_graph(tmp_path / "a.col")
    with running(
        [*PMP, "solve", "a.col", tiny, "--timeout", 600, "-v", "--format=json"], cwd=tmp_path
    ) as process:
        await_attempts(process, "a.col")
        os.kill(min(set(group_members(process.pid)) - {process.pid}), signal.SIGXCPU)
        output, errors = process.communicate(timeout=PATIENCE)
        wait_until(lambda: not group_members(process.pid))
    colored, solved = records(output)
    assert is_proper(colored, edges)
    assert "warning: a.col: the worker was killed by signal" in errors
    assert (solved["status"], process.returncode) == ("satisfiable", 0)
