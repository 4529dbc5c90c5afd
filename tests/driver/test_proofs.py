import io
import random

import pytest
from dratify import check_proof, parse_dimacs

import pmp_cli
from pmp_cli import InputError, Status
from pmp_cli.driver.proofs import as_text
from tests.formulas import pigeons, random_clauses


def accepted(clauses, proof):
    variables = max(abs(literal) for clause in clauses for literal in clause)
    text = f"p cnf {variables} {len(clauses)}\n" + "".join(
        " ".join(map(str, [*c, 0])) + "\n" for c in clauses
    )
    return check_proof(parse_dimacs(text), proof.decode()).ok


def proof_of(clauses, **options):
    file = io.BytesIO()
    result = pmp_cli.solve(pmp_cli.from_clauses(clauses), proof=file, **options)
    assert result.status is Status.UNSATISFIABLE
    return file.getvalue(), result.stage


@pytest.mark.parametrize("method", ["auto", "complete"])
def test_a_proof_holds_for_the_formula_as_given(method):
    """Units, pure literals, repeats and tautologies are all things that presolve removes."""
    core = random_clauses(random.Random(1), 40, 260)
    clauses = [[*clause, -41, clause[0]] for clause in core] + [[41], [42, 1, 2], [3, -3, 43]]
    proof, stage = proof_of(clauses, method=method)
    assert stage == "cdcl" and accepted(clauses, proof)
    assert not accepted(clauses, b"".join(proof.splitlines(keepends=True)[-2:]))


@pytest.mark.parametrize("options", [{"method": "psp"}, {"method": "psp", "parisi": 0.5}, {}])
def test_a_refutation_by_presolve_has_a_proof(options):
    clauses = [[1], [-1, 2], [-2, 3], [-3, -1]]
    proof, stage = proof_of(clauses, **options)
    assert stage == "presolve" and accepted(clauses, proof)


def test_a_path_is_written_only_for_a_refutation(tmp_path):
    path = tmp_path / "proof.drat"
    assert pmp_cli.solve(pmp_cli.from_clauses([[1, 2]]), proof=path).solved and not path.exists()
    pmp_cli.solve(pmp_cli.from_clauses(pigeons(4)), proof=path)
    assert accepted(pigeons(4), path.read_bytes())


def test_binary_lemmas_become_text_wherever_they_are_cut():
    binary = b"a\x7f\x83\x80\x01\x00d\x61\x64\x00a\x00"
    for cut in range(len(binary)):
        assert b"".join(as_text([binary[:cut], binary[cut:]])) == b"-63 -8193 0\nd -48 50 0\n0\n"


def test_what_cannot_have_a_proof_is_refused(monkeypatch):
    formula = pmp_cli.from_clauses([[1, 2]])
    with pytest.raises(InputError, match="CNF only"):
        pmp_cli.solve(pmp_cli.from_edges([(0, 1)]), proof=io.BytesIO())
    with pytest.raises(InputError, match="assumptions"):
        pmp_cli.solve(formula, proof=io.BytesIO(), assumptions=[1])
    monkeypatch.setattr("pmp_cli.driver.proofs.find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install python-sat"):
        pmp_cli.solve(formula, proof=io.BytesIO())


def test_a_python_sat_that_cannot_flush_its_proof_is_refused(monkeypatch):
    monkeypatch.delattr("pysolvers.flushpr")
    with pytest.raises(InputError, match=r"1\.9\.dev16 or later"):
        pmp_cli.solve(pmp_cli.from_clauses(pigeons(2)), proof=io.BytesIO())
