import json

import pytest

from tests.cli.processes import CONTRADICTION, TRIANGLE, formula, pmp


def described(text, *options):
    return json.loads(pmp("info", "--format", "json", *options, input=text).stdout)


def test_sizes_and_costs():
    facts = described(formula(100, 4.2))
    assert (facts["format"], facts["variables"], facts["kinds"]) == ("cnf", 100, {"clause": 420})
    assert facts["density"] == 4.2
    small, large = facts["sweep_seconds"], described(formula(1000, 4.2))["sweep_seconds"]
    assert list(small) == ["pbp", "bp-dec", "psp", "sp-dec-s", "sp-dec-c", "bsp"]
    for method, seconds in small.items():
        assert 1e-10 < seconds / 1260 < 1e-7  # For each literal, so the unit is right.
        assert 2 < large[method] / seconds < 20  # Ten times the clauses, and a fixed share.


def test_each_color_doubles_the_cost_of_a_survey_but_not_of_a_belief():
    four, eight = (described(TRIANGLE, "-k", colors)["sweep_seconds"] for colors in (4, 8))
    assert eight["psp"] / four["psp"] > 8 > 3 > eight["pbp"] / four["pbp"] >= 1
    assert "bsp" not in four  # It takes clauses only.


def test_soft_clauses_are_counted_apart():
    facts = described(f"h 1 2 0\n{2**63 - 1} -1 0\n3 -2 0\n")
    assert (facts["format"], facts["constraints"], facts["sweep_seconds"]) == ("wcnf", 1, None)
    assert (facts["objective"]["clauses"], facts["objective"]["total_weight"]) == (2, 2**63 + 2)


def test_the_density_of_a_graph_is_its_mean_degree():
    assert "2 (mean degree)" in pmp("info", input=TRIANGLE).stdout


def test_a_refuted_instance_is_still_described():
    run = pmp("info", input=CONTRADICTION)
    assert "unsatisfiable: " in run.stdout
    assert run.returncode == 0


@pytest.mark.parametrize(
    ("family", "structure"),
    [
        (
            "coloring -n 6 --alpha 5 -k 7 --encoding ladder",
            "a graph of 6 vertices and 15 edges, with 7 colors",
        ),
        ("xorsat -n 100 --alpha 0.5", "factors of several clauses (50 XOR)"),
        ("maxcut -n 10", "pairwise factors on 10 variables: Max-Cut or the like"),
        ("ksat -n 100 --alpha 4", None),
        ("ksat -n 100 --alpha 0", None),
    ],
)
def test_it_says_what_clauses_encode(family, structure, tmp_path):
    pmp("generate", *family.split(), "-o", path := tmp_path / "encoded")
    assert json.loads(pmp("info", path, "--format", "json").stdout)["structure"] == structure
