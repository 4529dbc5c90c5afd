import json
from decimal import Decimal

import pytest

from tests.cli.processes import CONTRADICTION, TINY, pmp, write


def test_text_follows_the_competition():
    run = pmp("count", input=f"c p show 1 3 0\n{TINY}")
    assert run.stdout.splitlines()[2:] == [
        "s SATISFIABLE",
        "c s type pmc",
        "c s log10-estimate 0.47712125472",
        "c s exact arb int 3",
    ]
    run = pmp("count", input=CONTRADICTION)
    assert (
        run.returncode == 0 and "s UNSATISFIABLE" in run.stdout and run.stdout.endswith("exact arb int 0\n")
    )
    assert pmp("count", "--method", "bp", input=TINY).stdout.endswith("approx double prec-sci 4.0000e+00\n")


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_batch_goes_on_after_a_bad_file(tiny, tmp_path, jobs):
    free, graph = write(tmp_path / "free.cnf", "p cnf 20000 0\n"), write(tmp_path / "a.col", "p edge 1 0\n")
    run = pmp("count", graph, tiny, free, "--format", "json", "--jobs", jobs)
    records = {
        one["file"]: one for line in run.stdout.splitlines() for one in [json.loads(line, parse_int=Decimal)]
    }
    assert run.returncode == 2 and "needs a number of colors" in records[str(graph)]["error"]
    assert [records[str(file)]["count"] for file in (tiny, free)] == [4, 2**20000]


def test_samples_are_answers_that_repeat_with_their_seed(tiny):
    first, again, other = (pmp("sample", tiny, "-n", "30", "--seed", seed).stdout for seed in "112")
    assert first == again != other and first.count("c uniform: yes") == 30
    assert pmp("verify", tiny, input=first).returncode == 0
    lines = pmp("sample", tiny, tiny, "-n", "2", "--format", "json").stdout.splitlines()
    assert [json.loads(line)["uniform"] for line in lines] == [True] * 4
    run = pmp("sample", input=CONTRADICTION)
    assert run.returncode == 1 and run.stdout.endswith("s UNSATISFIABLE\n")


def test_a_sweep_of_entropy_and_complexity(tmp_path):
    table, plot = tmp_path / "entropy.csv", tmp_path / "entropy.svg"
    arguments = "sweep", "ksat", "-n", "5000", "--alpha", "1,4.1", "--instances", "1", "--entropy"
    assert pmp(*arguments, "-o", table, "--plot", plot).returncode == 0 and "<svg" in plot.read_text()
    _, sparse, dense = (line.split(",") for line in table.read_text().splitlines())
    assert float(sparse[1]) == pytest.approx(0.558, abs=0.01) and float(dense[2]) > 0.001


@pytest.mark.parametrize("answer_format", ["text", "competition", "json"])
def test_a_fractional_cut_is_verified(tmp_path, answer_format):
    graph = write(tmp_path / "graph.edges", "a b 0.1\nb c 0.2\nc a -1\n")
    answer = pmp("solve", graph, "--problem", "max-cut", "--format", answer_format).stdout
    assert pmp("verify", graph, "--problem", "max-cut", input=answer).stdout == "valid\n"
    assert "--problem max-cut" in pmp("verify", graph, input=answer).stdout
    wrong = answer.replace("o 0.3", "o 0.4").replace('"cost": 0.3', '"cost": 0.4')
    assert "the cost is 0.3, not 0.4" in pmp("verify", graph, "--problem", "max-cut", input=wrong).stdout


def test_resuming_tells_problems_apart(tmp_path):
    graph, results = write(tmp_path / "graph.edges", "a b\nb c\n"), tmp_path / "results.jsonl"
    for problem in "coloring", "clique", "clique", "max-cut", "coloring":
        pmp("solve", graph, "--problem", problem, "--format", "json", "-o", results, "--resume")
    stored = [json.loads(line).get("problem") for line in results.read_text().splitlines()]
    assert stored == [None, "clique", "max-cut"]
