import csv
import json

import pytest

from tests.cli.processes import CONTRADICTION, TINY, pmp

EXACT = {"1": 3 / 4, "2": 2 / 4, "3": 3 / 4}  # TINY is a tree, with the solutions 001, 101, 110 and 111.


def test_every_format_gives_the_exact_marginals_of_a_tree():
    estimate = json.loads(pmp("marginals", "--format", "json", input=TINY).stdout)
    assert estimate["converged"] is True
    assert {name: shares["true"] for name, shares in estimate["marginals"].items()} == pytest.approx(
        EXACT, 1e-3
    )
    rows = csv.DictReader(pmp("marginals", "--format", "csv", input=TINY).stdout.splitlines())
    true = {row["variable"]: float(row["probability"]) for row in rows if row["value"] == "true"}
    assert true == pytest.approx(EXACT, 1e-3)
    verdict, first, *_ = pmp("marginals", input=TINY).stdout.splitlines()
    assert verdict == "c exact, by junction-tree" and estimate["exact"] is True
    assert pmp("marginals", "--method", "bp", input=TINY).stdout.startswith("c estimate: bp converged")
    assert first == "1  false=0.25000  true=0.75000"


def test_no_solution_means_no_marginals():
    run = pmp("marginals", input=CONTRADICTION)
    assert (run.stdout, run.returncode) == ("", 1)
    assert "there is no solution" in run.stderr
