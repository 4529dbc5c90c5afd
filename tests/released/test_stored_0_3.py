"""What release 0.3 wrote into `stored_0_3/`, with optima, colorings and statistics, opens as it is."""

import csv
import json
import os
import shutil
from pathlib import Path

import pytest

from pmp_cli.cli.verify import command as verify
from tests.cli.processes import pmp, records

EDGES = ["--coloring=edges"]
SWEEP = "sweep ksat -k 3 -n 30 --alpha 3,6 --method auto,bsp --instances 3 --attempts 2"


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored_0_3", tmp_path / "stored"))
    for results in Path().glob("*.jsonl"):  # A checkout gives the files their times in any order.
        results.touch()
    return lambda name: Path(name).read_text()


@pytest.mark.parametrize(
    ("file", "answers", "options", "count"),
    [
        ("tied.wcnf", "optima.txt", [], 3),
        ("tied.wcnf", "optima.jsonl", [], 3),
        *(
            (file, answers, EDGES, 1)
            for file in ("paw.col", "people.csv")
            for answers in ("edges.txt", "edges.jsonl")
        ),
        ("band.mtx", "columns.txt", ["--coloring=columns"], 1),
        ("best.xml", "best.txt", [], 1),
        ("paw.col", "results.jsonl", [], 1),
    ],
)
def test_answers_verify(stored, capfd, file, answers, options, count):
    assert verify.main([file, answers, *options], standalone_mode=False) == 0
    assert capfd.readouterr().out.count("valid\n") == count


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("optima.jsonl", ["tied.wcnf", "--optima=5"]),
        ("edges.jsonl", ["paw.col", "people.csv", *EDGES]),
        ("results.jsonl", ["paw.col", "people.csv", "--stats"]),
    ],
)
def test_results_resume_with_nothing_to_add_and_keep_their_fields(stored, name, arguments):
    before = stored(name)
    assert pmp("solve", *arguments, "--format=json", "-o", name, "--resume").returncode == 0
    assert stored(name) == before
    old, new = records(before)[0], records(pmp("solve", *arguments, "--format=json").stdout)[0]
    assert all(type(new[field]) is type(value) for field, value in old.items())
    assert all(new[field] == old[field] for field in ("file", "status", "cost", "bound", "optimal"))


def test_an_instance_that_is_newer_than_its_result_is_solved_again(stored):
    before = stored("results.jsonl")
    os.utime("results.jsonl", (1000, 1000))
    os.utime("people.csv", (999, 999))
    for _ in range(2):
        pmp("solve", "paw.col", "people.csv", "--format=json", "-o", "results.jsonl", "--resume")
    assert [record["file"] for record in records(stored("results.jsonl").removeprefix(before))] == ["paw.col"]


def test_an_explanation_keeps_its_fields(stored):
    new = json.loads(pmp("explain", "none.cnf", "--format=json").stdout)
    assert json.loads(stored("explanation.json")).keys() <= new.keys()


def test_a_sweep_resumes(stored):
    before = stored("sweep.csv")
    assert pmp(*SWEEP.split(), "-o", "sweep.csv").returncode == 0
    assert stored("sweep.csv").startswith(before) and len(stored("sweep.csv")) > len(before)


def test_a_trace_keeps_its_columns(stored):
    pmp("solve", "tied.wcnf", "--trace", "new.csv")
    old, new = (next(csv.reader(stored(name).splitlines())) for name in ("trace.csv", "new.csv"))
    assert new == old
