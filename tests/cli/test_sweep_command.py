import csv
import signal

import pytest

from tests.cli.processes import PMP, only_error, pmp, records, running, wait_until


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def test_table_csv_and_plot_agree_with_generate_and_solve(tmp_path):
    arguments = (
        "coloring -k 3 -n 80 --alpha 1.1:1.3:0.1,9 --method PBP,sp-dec --instances 2 --attempts 2 -T 50"
    )
    run = pmp("sweep", *arguments.split(), "-o", "runs.csv", "--plot", "runs.svg", cwd=tmp_path)
    assert (run.returncode, run.stderr) == (0, "")
    table = [line.split()[:3] for line in run.stdout.splitlines()[3:]]
    assert [line[:2] for line in table] == [
        [a, m] for a in ("1.1", "1.2", "1.3", "9") for m in ("pbp", "sp-dec-c")
    ]
    assert (table[0][2], table[-1][2]) == ("2/2", "0/2")
    assert "<svg" in (tmp_path / "runs.svg").read_text()

    (row,) = (
        r for r in rows(tmp_path / "runs.csv") if (r["alpha"], r["method"], r["seed"]) == ("1.3", "pbp", "1")
    )
    graph = pmp("generate", "coloring", "-n", 80, "--alpha", 1.3, "--seed", 1).stdout
    alone = "solve -k 3 --method pbp --seed 1 --attempts 2 -T 50 --format json"
    (result,) = records(pmp(*alone.split(), input=graph).stdout)
    assert (row["status"], int(row["iterations"])) == (result["status"], result["iterations"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupted_run_is_not_recorded_as_a_failure(tmp_path, jobs):
    path = tmp_path / "runs.csv"
    arguments = [
        *["sweep", "ksat", "-n", 400, "--alpha", "1,7", "--method", "pbp", "--timeout", 600],
        "-o",
        path,
    ]
    with running([*PMP, *arguments, "--instances", 1, "--jobs", jobs]) as process:
        wait_until(lambda: rows(path))
        assert "another process" in only_error(pmp(*arguments))
        process.send_signal(signal.SIGTERM)
        table, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (-signal.SIGTERM, "")
    assert "1/1" in table and [row["alpha"] for row in rows(path)] == ["1.0"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--alpha 4:3:1", "FIRST:LAST:STEP"),
        ("--alpha 0:1:1e-30", "FIRST:LAST:STEP"),
        ("--alpha nan", "FIRST:LAST:STEP"),
        ("--alpha 4 --method pbp,walk", "not 'walk'"),
        ("--alpha 4 -k 50", "distinct variables"),
        ("--alpha 4 --plot picture.bmp", "must end in"),
        ("--alpha 4 --plot absent/picture.png", "cannot write"),
    ],
)
def test_bad_usage_is_refused_before_any_run(tmp_path, arguments, cause):
    assert cause in only_error(
        pmp("sweep", "ksat", "-n", 20, *arguments.split(), "-o", "runs.csv", cwd=tmp_path)
    )
    assert not list(tmp_path.iterdir())


def test_a_sweep_whose_runs_take_long_says_how_long_it_may_take():
    arguments = "sweep ksat -n 2000 --alpha 4.6 --instances 3"
    with running([*PMP, *arguments.split()]) as process:
        assert "the 3 left may take 3 min; --timeout or --method psp" in process.stderr.readline()
