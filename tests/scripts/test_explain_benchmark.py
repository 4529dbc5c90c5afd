import pytest
from click.testing import CliRunner

from scripts.benchmarks import explain


def test_both_solvers_are_counted_and_saved_runs_are_not_repeated(tmp_path):
    pytest.importorskip("pysat")
    (tmp_path / "a.cnf").write_text("p cnf 2 3\n1 0\n2 0\n-1 0\n")
    (tmp_path / "index.tsv").write_text("path\tstatus\tcolors\na.cnf\tUNSAT\t\nb.cnf\tSAT\t\n")
    results = tmp_path / "results.csv"
    for _ in range(2):
        run = CliRunner().invoke(
            explain.main, ["--results", results, "--limit", 60, "*"], env={"PMP_CORPUS": str(tmp_path)}
        )
        assert "| CNF | MUSX | 1 | 1 |" in run.output and "| CNF | pmp | 1 | 1 |" in run.output
    assert [line.split(",")[-1] for line in results.read_text().splitlines()] == ["size", "2", "2"]
