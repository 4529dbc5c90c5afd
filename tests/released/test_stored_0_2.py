"""What release 0.2 wrote into `stored_0_2/`, with costs, bounds and cores, opens and keeps its shape."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from pmp_cli.cli.verify import command as verify
from tests.cli.processes import pmp, records

OPTIMIZED = ["over.cnf", "wishes.wcnf", "best.xml", "people.csv", "bare.txt"]
BOUNDED = ["dense.cnf", "--optimize", "--method", "pbp", "--attempts", 1]
ASSUMED = ["tiny.cnf", "--assume=-1,2"]


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored_0_2", tmp_path / "stored"))
    Path("results.jsonl").touch()  # A checkout gives the files their times in any order.
    return lambda name: Path(name).read_text()


@pytest.mark.parametrize(
    ("file", "answers"),
    [
        *((name, answers) for name in OPTIMIZED for answers in ("answers.txt", "results.jsonl")),
        ("over.cnf", "competition.txt"),
        ("dense.cnf", "bounded.txt"),
        ("dense.cnf", "bounded.jsonl"),
    ],
)
def test_answers_verify(stored, capfd, file, answers):
    options = {"bare.txt": ["--input-format=cnf", "--optimize"]}.get(
        file, ["--optimize"] * file.endswith("cnf")
    )
    assert verify.main([file, answers, *options], standalone_mode=False) == 0
    assert capfd.readouterr().out == "valid\n"


def test_a_results_file_resumes_with_nothing_to_add(stored):
    before = stored("results.jsonl")
    run = pmp("solve", *OPTIMIZED, "--optimize", "--format", "json", "-o", "results.jsonl", "--resume")
    assert (stored("results.jsonl"), run.returncode) == (before, 0)


@pytest.mark.parametrize(
    ("name", "arguments", "same"),
    [
        ("results.jsonl", [*OPTIMIZED[:4], "--optimize"], ("cost", "bound", "optimal", "colors")),
        ("bounded.jsonl", BOUNDED, ("optimal",)),
        ("core.jsonl", ASSUMED, ("assumptions",)),
    ],
)
def test_results_keep_their_fields(stored, name, arguments, same):
    now = records(pmp("solve", *arguments, "--format", "json").stdout)
    assert now
    for old, new in zip(records(stored(name))[: len(now)], now, strict=True):
        assert list(new)[: len(old)] == list(old)
        assert all(type(new[field]) is type(value) for field, value in old.items())
        assert all(new[field] == old[field] for field in ("file", "status", "optimize", *same))


@pytest.mark.parametrize(("name", "arguments"), [("bounded.txt", BOUNDED), ("core.txt", ASSUMED)])
def test_text_answers_keep_their_kinds_of_line(stored, name, arguments):
    def kinds(text):
        return {line.partition(":")[0] if line[0] in "cs" else line[0] for line in text.splitlines()}

    assert kinds(stored(name)) <= kinds(pmp("solve", *arguments).stdout)


def test_info_keeps_its_fields(stored):
    old, new = json.loads(stored("info.json")), json.loads(pmp("info", "wishes.wcnf", "--format=json").stdout)
    assert old.keys() <= new.keys() and old["objective"].items() <= new["objective"].items()


def test_a_sweep_resumes(stored):
    before = stored("sweep.csv")
    sweep = "sweep ksat -k 3 -n 30 --alpha 3,6 --method auto,pbp --instances 3 --attempts 2 -o sweep.csv"
    assert pmp(*sweep.split()).returncode == 0
    assert stored("sweep.csv").startswith(before)
    assert [row["seed"] for row in csv.DictReader(stored("sweep.csv").splitlines())][8:] == ["2"] * 4


def test_a_trace_keeps_its_rows_of_sweeps_and_of_costs(stored):
    pmp("solve", *BOUNDED, "--trace", "new.csv")
    old, new = (list(csv.DictReader(stored(name).splitlines())) for name in ("trace.csv", "new.csv"))
    assert list(new[0]) == list(old[0])
    for place in (0, -1):
        assert [bool(value) for value in new[place].values()] == [
            bool(value) for value in old[place].values()
        ]
