import json

from tests.cli.processes import CONTRADICTION, TRIANGLE, formula, pmp


def test_sizes_and_costs():
    facts = json.loads(pmp("info", "--format", "json", input=formula(100, 4.2)).stdout)
    assert (facts["format"], facts["variables"], facts["kinds"]) == ("cnf", 100, {"clause": 420})
    assert facts["density"] == 4.2
    assert all(facts["sweep_seconds"][method] > 0 for method in ("pbp", "psp", "bp-dec", "sp-dec-c"))


def test_the_density_of_a_graph_is_its_mean_degree():
    assert "2 (mean degree)" in pmp("info", input=TRIANGLE).stdout


def test_a_refuted_instance_is_still_described():
    run = pmp("info", input=CONTRADICTION)
    assert "unsatisfiable: " in run.stdout
    assert run.returncode == 0
