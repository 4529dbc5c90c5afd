"""Pipes, signals and kills, on real processes."""

import os
import shlex
import signal
from pathlib import Path

import pytest

from tests.cli.processes import (
    ENDLESS,
    PATIENCE,
    PMP,
    await_attempts,
    dense_graph,
    group_members,
    hopeless,
    listed_values,
    needs_proc,
    only_error,
    pmp,
    records,
    running,
    shell,
    wait_until,
    write,
)


@pytest.mark.parametrize("sink", ["| (sleep 1; cat) > all", "> all"], ids=["pipe", "file"])
def test_results_stay_whole_under_xargs(tmp_path, sink):
    sizes = {f"{size}.cnf": size for size in range(60_000, 60_008)}  # Six times a pipe's buffer each.
    for name, size in sizes.items():
        write(tmp_path / name, f"p cnf {size} 1\n1 0\n")
    assert shell(f"ls *.cnf | xargs -P8 -n1 pmp solve {sink}", tmp_path).returncode == 0
    for result in (tmp_path / "all").read_text().split("c file: ")[1:]:
        size = sizes.pop(result.partition("\n")[0])
        assert list(map(abs, listed_values(result))) == [*range(1, size + 1), 0]
    assert not sizes


def test_generate_solve_verify(tmp_path):
    run = shell("pmp generate ksat -k 3 -n 500 --alpha 3.5 | tee f | pmp solve | pmp verify f", tmp_path)
    assert (run.stdout, run.stderr, run.returncode) == ("valid\n", "", 0)


def test_a_closed_pipe_ends_the_run_quietly(tmp_path, tiny):
    write(tmp_path / "big.cnf", "p cnf 200000 0\n")
    hopeless(tmp_path / "hard.cnf")
    for files, first in (("big.cnf", "big.cnf"), ("tiny.cnf hard.cnf", "tiny.cnf")):
        run = shell(f"pmp solve {files} {shlex.join(ENDLESS)} | head -1", tmp_path)
        assert (run.stdout, run.stderr, run.returncode) == (f"c file: {first}\n", "", 128 + signal.SIGPIPE)


@needs_proc
@pytest.mark.parametrize(
    ("number", "count", "send"),
    [
        (signal.SIGINT, 1, os.kill),
        (signal.SIGTERM, 1, os.kill),
        (signal.SIGINT, 3, os.killpg),
        (signal.SIGTERM, 3, os.killpg),
        (signal.SIGTERM, 3, os.kill),
    ],
)
def test_a_signal_prints_gave_up_and_leaves_no_child(tmp_path, number, count, send):
    files = [hopeless(tmp_path / f"{index}.cnf") for index in range(count)]
    with running([*PMP, "solve", *files, *ENDLESS, "-v", "-j", min(count, 2), "--format=json"]) as process:
        await_attempts(process, *files[:2])
        send(process.pid, number)
        output, errors = process.communicate(timeout=PATIENCE)
        assert process.returncode == -number
        assert group_members(process.pid) == []
    results = sorted((record["file"], record["status"]) for record in records(output))
    assert results == [(str(file), "unsatisfied") for file in files[:2]]
    assert all(record["iterations"] > 0 for record in records(output))
    assert "Traceback" not in errors


def test_an_interrupted_minimization_prints_its_best_coloring(tmp_path):
    edges = dense_graph(tmp_path / "a.col")
    with running([*PMP, "solve", tmp_path / "a.col", "--timeout", 600, "-v"]) as process:
        await_attempts(process, tmp_path / "a.col")
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=PATIENCE)
    colors = listed_values(output)
    assert process.returncode == -signal.SIGINT
    assert f"c colors: {max(colors)}\n" in output
    assert all(colors[a - 1] != colors[b - 1] for a, b in edges)


def test_a_timeout_holds_while_input_is_silent(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    with running([*PMP, "solve", "-", tmp_path / "fifo", "--timeout", 0.1, "--format=json"]) as process:
        assert process.wait(PATIENCE) == 1
        assert [record["reason"] for record in records(process.stdout.read())] == ["out of time"] * 2


def test_a_signal_holds_while_input_is_silent():
    with running([*PMP, "solve"]) as process:
        process.stdin.write("c " + "-" * 200_000)  # More than a pipe holds, so this returns once it reads.
        process.stdin.flush()
        process.terminate()
        assert process.wait(PATIENCE) == -signal.SIGTERM
        assert "s UNSATISFIED\n" in process.stdout.read()


def test_a_signal_holds_while_nobody_reads_the_output(tmp_path):
    with running([*PMP, "solve", write(tmp_path / "big.cnf", "p cnf 200000 0\n")]) as process:
        process.stdout.readline()
        process.terminate()
        assert process.wait(PATIENCE) == -signal.SIGTERM
        assert process.stderr.read() == ""


@needs_proc
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_worker_costs_only_its_file(tmp_path, tiny, number):
    hard = hopeless(tmp_path / "hard.cnf")
    with running([*PMP, "solve", tiny, hard, tiny, *ENDLESS, "-v", "--format=json"]) as process:
        await_attempts(process, hard)
        members = group_members(process.pid)
        assert [len(list(Path(f"/proc/{member}/task").iterdir())) for member in members] == [1, 1]  # Threads.
        (worker,) = set(members) - {process.pid}
        os.kill(worker, number)
        output, _ = process.communicate(timeout=PATIENCE)
    assert [record["status"] for record in records(output)] == ["satisfiable", "error", "satisfiable"]
    assert records(output)[1]["error"].startswith(f"{hard}: the worker was killed")
    assert process.returncode == 2


def test_an_interrupted_batch_keeps_what_it_has_finished(tmp_path, tiny):
    hard, output = hopeless(tmp_path / "hard.cnf"), tmp_path / "answers"
    with running([*PMP, "solve", tiny, hard, *ENDLESS, "-v", "--format=json", "-o", output]) as process:
        await_attempts(process, hard)
        process.terminate()
        process.communicate(timeout=PATIENCE)
    first = records(output.read_text())[0]
    assert (first["file"], first["status"]) == (str(tiny), "satisfiable")


def test_an_interrupted_batch_without_a_result_leaves_the_old_output(tmp_path, tiny):
    hard, output = hopeless(tmp_path / "hard.cnf"), write(tmp_path / "answers", "old")
    with running([*PMP, "solve", hard, tiny, *ENDLESS, "-v", "-o", output]) as process:
        await_attempts(process, hard)
        process.terminate()
        process.communicate(timeout=PATIENCE)
    assert output.read_text() == "old"
    assert set(tmp_path.iterdir()) == {tiny, hard, output}


@needs_proc
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_resuming_after_a_kill_loses_and_doubles_nothing(tmp_path, number):
    files = [write(tmp_path / f"{index}.cnf", f"p cnf {index + 9} 1\n1 2 0\n") for index in range(6)]
    hopeless(files[3])
    journal = tmp_path / "results.jsonl"
    arguments = ["solve", *files, "--format", "json", "-o", journal, "--resume", "--method", "pbp"]
    with running([*PMP, *arguments, "--timeout", 600, "-v"]) as process:
        await_attempts(process, files[3])
        process.send_signal(number)
        wait_until(lambda: not group_members(process.pid))
    before = journal.read_text().splitlines(keepends=True)
    assert len(before) == 3
    journal.write_text("".join(before)[:-20])
    for _ in range(2):
        assert pmp(*arguments, "--attempts", 1).returncode == 1
        assert [record["file"] for record in records(journal.read_text())] == list(map(str, files))
        assert journal.read_text().splitlines(keepends=True)[:2] == before[:2]


def test_resuming_completes_a_file_of_several_solutions(tmp_path):
    source, journal = write(tmp_path / "a.cnf", "p cnf 30 1\n1 2 0\n"), tmp_path / "results.jsonl"
    arguments = ["solve", source, "--solutions", 4, "--format", "json", "-o", journal, "--resume"]
    pmp(*arguments)
    whole = journal.read_text()
    journal.write_text(whole[: len(whole) * 5 // 8])
    assert pmp(*arguments).returncode == 0
    resumed, unbroken = (
        [record["assignment"] for record in records(text)] for text in (journal.read_text(), whole)
    )
    assert resumed == unbroken
    assert len(resumed) == 4


def test_closed_standard_streams_spoil_no_file(tmp_path):
    write(tmp_path / "headless.cnf", "1 2 0\n")
    assert shell("pmp solve headless.cnf -o answer 2>&-", tmp_path).returncode == 0
    assert "warning" not in (tmp_path / "answer").read_text()
    assert "standard output: cannot write" in only_error(shell("pmp solve -q headless.cnf >&-", tmp_path))
