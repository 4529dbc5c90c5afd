"""How costs are printed, and that the best solution survives whatever ends a run."""

import csv
import os
import signal
from itertools import pairwise

from tests.cli.processes import (
    PATIENCE,
    PMP,
    TRIANGLE,
    hopeless,
    pmp,
    random_clauses,
    records,
    running,
    write,
)

WEIGHTED = "p wcnf 2 4 99\n99 1 2 0\n3 -1 0\n5 -2 0\n1 2 0\n"  # Its least cost is 4, with 1 and -2.
HIGHEST = """<instance format="XCSP3" type="COP">
<variables><var id="x"> 1..9 </var><var id="y"> 1..9 </var></variables>
<constraints><intension> lt(x,y) </intension></constraints>
<objectives><maximize> x </maximize></objectives></instance>"""


def answer_lines(run):
    return [line for line in run.stdout.splitlines() if line[0] != "c"]


def has_true_cost(record):
    """For a result of `hopeless`."""
    true = set(record["assignment"])
    return record["cost"] == sum(not true & set(clause) for clause in random_clauses(400, 7, 0))


def test_an_optimum_in_each_format(tmp_path):
    text, competition, json = (
        pmp("solve", "--format", form, input=WEIGHTED) for form in ("text", "competition", "json")
    )
    assert (answer_lines(text), text.returncode) == (["o 4", "s OPTIMUM FOUND", "v 1 -2 0"], 0)
    assert (answer_lines(competition)[-3:], competition.returncode) == (
        ["o 4", "s OPTIMUM FOUND", "v 10"],
        30,
    )
    assert {"status": "satisfiable", "cost": 4, "bound": 4, "optimal": True}.items() <= records(json.stdout)[
        0
    ].items()
    source = write(tmp_path / "a.wcnf", WEIGHTED)
    assert pmp("verify", source, input=competition.stdout).returncode == 0
    assert pmp("verify", source, input=competition.stdout.replace("o 4", "o 3")).returncode == 1


def test_a_batch_prints_only_the_last_cost_and_a_graph_none(tmp_path):
    files = [write(tmp_path / "a.xml", HIGHEST), write(tmp_path / "b.col", TRIANGLE)]
    batch = pmp("solve", *files, "--optimize", "--format=competition")
    assert [line for line in answer_lines(batch) if line[0] != "v"] == [
        "o 8",
        "s OPTIMUM FOUND",
        "s SATISFIABLE",
    ]
    graph = pmp("solve", files[1], "--format=competition")
    assert (answer_lines(graph)[0], graph.returncode, batch.returncode) == ("s SATISFIABLE", 10, 0)


def test_costs_stream_and_a_signal_brings_the_solution_of_the_last(tmp_path):
    command = [
        *PMP,
        "solve",
        hopeless(tmp_path / "a.cnf"),
        "--optimize",
        "--attempts=0",
        "--format=competition",
    ]
    with running(command) as process:
        lines = [process.stdout.readline(), process.stdout.readline()]
        process.send_signal(signal.SIGXCPU)
        lines += process.stdout.readlines()
    costs = [int(line[2:]) for line in lines if line[0] == "o"]
    assert lines[0][0] == lines[1][0] == "o"
    assert all(earlier > later for earlier, later in pairwise(costs))
    assert lines[-2] == "s SATISFIABLE\n"
    literals = [variable if bit == "1" else -variable for variable, bit in enumerate(lines[-1][2:-1], 1)]
    assert has_true_cost({"assignment": literals, "cost": costs[-1]})


def await_cost(process):
    while "best" not in (line := process.stderr.readline()):
        assert line, "the process ended"


def test_an_interrupted_search_is_stored_and_resumed(tmp_path):
    journal = tmp_path / "results"
    arguments = ["solve", hopeless(tmp_path / "a.cnf"), "--format=json", "-o", journal, "--resume"]
    pmp(*arguments, "--method=pbp", "--attempts=1")
    with running([*PMP, *arguments, "--optimize", "--attempts=0", "-v"]) as process:
        await_cost(process)
        process.terminate()
        process.communicate(timeout=PATIENCE)
    for _ in range(2):
        assert pmp(*arguments, "--optimize", "--timeout", 0.001).returncode == 0
    plain, interrupted, last = records(journal.read_text())
    assert (plain["cost"], interrupted["reason"], last["reason"]) == (None, "canceled", "out of time")
    assert last["assignment"] == interrupted["assignment"]
    assert has_true_cost(last)


def test_a_batch_that_is_cut_short_keeps_its_best_solution(tmp_path, tiny):
    output = write(tmp_path / "answers", "old")
    command = [*PMP, "solve", hopeless(tmp_path / "a.cnf"), tiny, "--optimize", "--attempts=0", "-v"]
    with running([*command, "--format=json", "-o", output]) as process:
        await_cost(process)
        os.killpg(process.pid, signal.SIGHUP)
        assert "only some of its results" in process.communicate(timeout=PATIENCE)[1]
    assert has_true_cost(*records(output.read_text()))


def test_a_trace_follows_cost_and_bound(tmp_path):
    pmp("solve", "--trace", tmp_path / "trace.csv", input=WEIGHTED)
    rows = [
        row for row in csv.DictReader((tmp_path / "trace.csv").read_text().splitlines()) if not row["sweep"]
    ]
    assert (rows[-1]["cost"], rows[-1]["bound"]) == ("4", "4")
    assert sorted(rows, key=lambda row: float(row["seconds"])) == rows
