"""The child process: how it starts, what it shares, and how it ends."""

import copy
import json
import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.cdcl import process
from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.errors import LibraryLost
from pmp_cli.process import cpu_limit
from tests.cli import processes
from tests.formulas import hidden_pigeons, pigeons


def loaded(clauses, **settings):
    cdcl = Cdcl(**settings)
    for clause in clauses:
        cdcl.add_clause(clause)
    return cdcl


def exists(pid):
    with suppress(ProcessLookupError):
        os.kill(pid, 0)
        return True
    return False


@pytest.mark.parametrize("proof", [False, True])
def test_a_cancel_ends_a_running_library(hosts, tmp_path, proof):
    if proof:
        pytest.importorskip("pysat")
    cancel = threading.Event()
    result = pmp_cli.solve(
        pmp_cli.from_clauses(pigeons(14)),
        "complete",
        iterations=10**9,
        cancel=cancel,
        progress=lambda _: hosts and cancel.set(),
        proof=tmp_path / "proof" if proof else None,
    )
    assert result.reason == "canceled" and list(map(exists, hosts)) == [False]


def test_auto_goes_on_without_a_library_that_was_killed(hosts):
    def kill(state):
        if state.finished and hosts:
            os.kill(hosts.pop(), signal.SIGKILL)

    result = pmp_cli.solve(pmp_cli.from_clauses(hidden_pigeons(12)), attempts=4, progress=kill)
    assert result.status is Status.UNSATISFIED and result.violated == 1
    assert "killed by signal 9" in result.warnings[0]
    result = pmp_cli.solve(pmp_cli.from_clauses(pigeons(12)), "complete", progress=kill)
    assert result.status is Status.ERROR and "killed by signal 9" in result.error


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it ends after its current call")
def test_the_library_ends_with_a_parent_that_is_killed_though_a_fork_lives_on():
    program = """if True:
        import os, sys, pmp_cli.cdcl.solver as module, tests.formulas
        calls = []
        def waiting():
            if calls and (calls.append(0) or len(calls) > 5):
                print(cdcl._process.pid, flush=True)
                os.kill(os.getpid(), 9)
        cdcl = module.Cdcl(waiting=waiting)
        if not os.fork():
            sys.exit(sys.stdin.read())
        for clause in tests.formulas.pigeons(14):
            cdcl.add_clause(clause)
        calls.append(0)
        cdcl.solve(10**9)
    """
    with processes.running([sys.executable, "-c", program]) as parent:
        pid = int(parent.stdout.readline())
        processes.wait_until(lambda: not processes.is_alive(pid))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_can_neither_use_nor_end_its_parents_library():
    with closing(loaded([[1, 2]])) as cdcl:
        assert cdcl.solve(10**6)
        if not (child := os.fork()):
            try:
                cdcl.add_clause([-1])
                cdcl.solve(10**6)
            except LibraryLost:
                cdcl.close()
                os._exit(0 if loaded([[1], [-1]]).solve(10**6) is False else 2)
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        assert cdcl.solve(10**6, [1])
        for duplicate in copy.copy, copy.deepcopy, pickle.dumps:
            with pytest.raises(TypeError, match="another process"):
                duplicate(cdcl)


def test_libraries_run_side_by_side_and_change_threads(library):
    solvers = [loaded([*clause, 99] for clause in pigeons(holes)) for holes in (5, 6)]
    for assumed in [-99], [99]:
        with ThreadPoolExecutor(2) as pool:
            calls = [pool.submit(solver.solve, 10**6, assumed) for solver in solvers]
        assert [call.result() for call in calls] == [assumed == [99]] * 2


def test_the_signals_that_stop_pmp_leave_the_library_alone(hosts):
    cdcl = loaded(pigeons(7), waiting=lambda: [os.kill(hosts[0], number) for number in process.STOP_SIGNALS])
    assert cdcl.solve(10**7) is False


@pytest.mark.parametrize("executable", [None, "", "/bin/sh", "/nowhere/python"])
def test_auto_goes_on_where_there_is_no_python_to_start(hosts, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    result = pmp_cli.solve(pmp_cli.from_clauses(hidden_pigeons(12)), attempts=3)
    assert result.status is Status.UNSATISFIED
    assert len(result.warnings) == 1 and "cannot start a process" in result.warnings[0]


@pytest.mark.parametrize("script", ["echo usage", "exec sleep 60"])
def test_a_program_that_is_only_named_like_python_is_given_up(monkeypatch, tmp_path, hosts, script):
    processes.write(path := tmp_path / "python", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(path))
    monkeypatch.setattr(process, "START_SECONDS", 0.1)
    with pytest.raises(LibraryLost, match="did not run it as Python"):
        Cdcl()
    assert not exists(hosts[0])


@processes.needs_proc
def test_descriptors_are_few_and_none_leaks_either_way(hosts):
    reader, writer = os.pipe()
    os.set_inheritable(writer, True)
    before = set(os.listdir("/proc/self/fd"))
    with closing(Cdcl()):
        assert len(set(os.listdir("/proc/self/fd")) - before) <= 2
        held = {os.readlink(entry.path) for entry in os.scandir(f"/proc/{hosts[0]}/fd")}
        assert os.readlink(f"/proc/self/fd/{writer}") not in held
    assert set(os.listdir("/proc/self/fd")) <= before
    os.close(reader)
    os.close(writer)


def test_it_runs_where_the_standard_streams_are_closed_and_children_are_not_awaited():
    program = """if True:
        import os, signal, pmp_cli.cdcl.solver as module
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        os.closerange(0, 3)
        cdcl = module.Cdcl()
        answer = cdcl.solve(10**6, [1, -1])
        cdcl.close()
        os._exit(20 if answer is False else 1)
    """
    assert subprocess.run([sys.executable, "-c", program], env=processes.environment()).returncode == 20


def test_a_cpu_limit_covers_the_library(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (2, 20))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    path = processes.pigeons(tmp_path / "a.cnf", 14)
    run = processes.pmp("solve", path, "--method=complete", "--attempts=0", "--format=json", preexec_fn=limit)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert run.returncode == -signal.SIGXCPU and json.loads(run.stdout)["status"] == "unsatisfied"
    assert sum(after[:2]) - sum(before[:2]) < 3


def test_without_a_clock_for_the_child_its_calls_are_timed(monkeypatch):
    now, sent = [0.0], []
    monkeypatch.setattr(cpu_limit, "HAS_CLOCKS", False)
    monkeypatch.setattr(cpu_limit.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(cpu_limit.time, "process_time", lambda: 1)
    monkeypatch.setattr(resource, "getrlimit", lambda _: (5, 9))
    monkeypatch.setattr(os, "kill", lambda *_: sent.append(now[0]))
    limit = cpu_limit.CpuLimit()
    for pid in 1, 2:
        limit.add(pid)
        with limit.working(pid):
            for _ in range(6):
                now[0] += 0.5
                limit.enforce()
        now[0] += 100
        limit.remove(pid)
    assert sent == [104, 105, 106]
