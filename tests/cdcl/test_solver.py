import itertools
import random

import numpy as np
import pytest

import pmp_cli
from pmp_cli import Status
from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.errors import LibraryLost
from pmp_cli.experiments.generators import random_ksat
from pmp_cli.sat.structure import Shape
from tests.formulas import hidden_pigeons, models, pigeons, random_clauses


def test_every_way_of_adding_reaches_the_library(library):
    cdcl = Cdcl()
    cdcl.add_clause([1])
    cdcl.add_rows(np.array([[-1, 0, -2], [0, 3, 2]]))
    cdcl.add(np.array([0, 2]), np.array([-3, 4], np.int32))
    cdcl.add_xors(np.array([0, 3]), np.array([-4, 5, 1], np.int32))
    assert cdcl.library == library
    assert cdcl.solve(10**4) and cdcl.model[1:].tolist() == [True, False, True, True, False]
    assert cdcl.solve(10**4, [7, 5]) is False and cdcl.core == [5]
    cdcl.add_rows(np.zeros((1, 2), int))
    assert cdcl.solve(10**4) is False


def test_answers_and_cores_against_enumeration(library):
    rng, cdcl, clauses = random.Random(2), Cdcl(), []
    cdcl.fresh(8)
    for clause in random_clauses(rng, 8, 60):
        clauses.append(clause)
        cdcl.add_clause(clause)
        assumed = random_clauses(rng, 8, 1)[0]
        expected = {model for model in models(clauses, 8) if set(assumed) <= set(model)}
        assert cdcl.solve(10**6, assumed) is bool(expected)
        if expected:
            assert tuple(v if cdcl.model[v] else -v for v in range(1, 9)) in expected
        else:
            assert set(cdcl.core) <= set(assumed) and not models(clauses + [[x] for x in cdcl.core], 8)


@pytest.mark.parametrize("xor", [[-1], [1, 2, -3, 4], [1, -2, 3, 4, -5], [1, 2, 3, -4, 5, 6, 2, -1, 7]])
def test_an_xor_holds_for_an_odd_number_of_true_literals(library, xor):
    cdcl = Cdcl()
    cdcl.add_xors(np.array([0, len(xor)]), np.array(xor, np.int32))
    for assumed in itertools.product(*((-v, v) for v in set(map(abs, xor)))):
        assert cdcl.solve(10**6, assumed) is (sum(literal in assumed for literal in xor) % 2 == 1)


def test_a_call_ends_at_its_limit_and_the_next_goes_on(library):
    cdcl = Cdcl()
    for clause in pigeons(13):
        cdcl.add_clause([*clause, 200])
    assert cdcl.solve(50, [-200]) is None
    assert cdcl.solve(10**6, [200])


def test_each_library_serves_complete_search(library):
    assert pmp_cli.solve(pmp_cli.from_clauses(pigeons(6)), "complete").status is Status.UNSATISFIABLE
    assert pmp_cli.solve(random_ksat(3, 150, 4, 1), "complete").stage == "cdcl"


def test_a_library_that_does_not_load_gives_way_to_the_next(monkeypatch, tmp_path):
    pytest.importorskip("pindakaas")
    (tmp_path / "pycryptosat.py").write_text("raise ImportError('no GLIBC_2.34')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("pmp_cli.cdcl.solver.installed", lambda: ["pycryptosat", "pindakaas"])
    assert Cdcl().library == "pindakaas"
    monkeypatch.setattr("pmp_cli.cdcl.solver.installed", lambda: ["pycryptosat"])
    with pytest.raises(LibraryLost, match="pycryptosat: no GLIBC"):
        Cdcl()


def test_without_a_library_the_rest_runs_and_says_so_once(monkeypatch):
    monkeypatch.setattr("pmp_cli.cdcl.solver.installed", list)
    result = pmp_cli.solve(pmp_cli.from_clauses(hidden_pigeons(12)), attempts=4)
    assert result.status is Status.UNSATISFIED and result.violated == 1
    assert len(result.warnings) == 1 and "no CDCL library" in result.warnings[0]
    assert "pip install" in pmp_cli.solve(pmp_cli.from_clauses(pigeons(3)), "complete").error


def test_a_random_formula_that_message_passing_wins_never_starts_the_library(hosts):
    assert pmp_cli.solve(random_ksat(3, 5000, 4.15, 1)).solved and not hosts


def test_promise_follows_shape_and_size():
    def cdcl_weight(graph):
        return Shape(graph.constraints[0].starts, graph.constraints[0].literals, graph.variables).cdcl_weight

    chain = [
        [a * v, b * (v + 1), a * b * (v + 2)] for v in range(1, 5000, 2) for a in (1, -1) for b in (1, -1)
    ]
    assert cdcl_weight(pmp_cli.from_clauses(chain)) > 1 and cdcl_weight(random_ksat(3, 200, 4.26, 1)) > 1
    for k, variables, alpha in (3, 2000, 4.2), (5, 500, 20), (7, 150, 85):
        assert cdcl_weight(random_ksat(k, variables, alpha, 1)) < 0.1
