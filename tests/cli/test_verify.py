import pytest

from tests.cli.processes import CONTRADICTION, TINY, TRIANGLE, only_error, pmp, write


@pytest.mark.parametrize("answer_format", ["text", "json"])
def test_own_answers_verify_out_of_a_batch(instances, tmp_path, answer_format):
    files = [instances / name for name in ("petersen.col", "queens-8.xml", "magic-square.xml")]
    pmp("solve", *files, "-k", 3, "--format", answer_format, "-o", tmp_path / "answers")
    for file in files:
        run = pmp("verify", file, tmp_path / "answers")
        assert (run.stdout, run.returncode) == ("valid\n", 0)


def test_violated_constraints_are_named_in_every_result(tiny):
    run = pmp("verify", tiny, input="s SATISFIABLE\nv 1 2 3 0\ns SATISFIABLE\nv -1 2 3 0\n")
    assert run.stdout == "result 1: valid\nresult 2: invalid: clause 1 (1 -2) is false\n"
    assert run.returncode == 1


@pytest.mark.parametrize("answer", ["", "s UNSATISFIABLE\n", "s SATISFIABLE\n"])
def test_an_answer_without_a_solution_is_not_valid(tmp_path, answer):
    run = pmp("verify", write(tmp_path / "a.cnf", CONTRADICTION), input=answer)
    assert run.stdout.startswith("invalid: ")
    assert run.returncode == 1


def test_colors_are_held_to_the_option_and_to_the_claim(tmp_path):
    graph = write(tmp_path / "a.col", TRIANGLE)
    assert pmp("verify", graph, input="v 7 1 2").returncode == 0
    assert pmp("verify", graph, "-k", 3, input="v 3 1 2").returncode == 0
    assert pmp("verify", graph, "-k", 2, input="v 3 1 2").returncode == 1
    assert pmp("verify", graph, input="c colors: 2\nv 3 1 2").returncode == 1


def test_an_unreadable_answer_is_bad_input(tmp_path):
    answer = write(tmp_path / "answer", "v 1 two 3 0\n")
    assert f"{answer}:1: expected an integer" in only_error(pmp("verify", "-", answer, input=TINY))
