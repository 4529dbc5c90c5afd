import pytest

from pmp_cli.cli.verify import command
from pmp_cli.errors import InputError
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


@pytest.fixture
def verdicts(tmp_path, capfd):
    """For each result whether it is invalid, and the exit code."""

    def run(instance, answer, *options):
        files = [str(write(tmp_path / name, text)) for name, text in (("a", instance), ("b", answer))]
        code = command.main([*files, *options], standalone_mode=False)
        return ["invalid: " in line for line in capfd.readouterr().out.splitlines()], code

    return run


WEIGHTED = "h 1 2 0\n3 -1 0\n5 -2 0\n1 3 0\n"
VALID, INVALID = False, True
XCSP = """<instance format="XCSP3" type="CSP"><variables><array id="x" size="[2]"> 0 1 </array></variables>
<constraints><allDifferent> x[] </allDifferent></constraints></instance>"""
BEST = XCSP.replace('"CSP"', '"COP"').replace(
    "</instance>", "<objectives><maximize> x[0] </maximize></objectives></instance>"
)
INSTANTIATION = "v <instantiation> <list> x[] </list> <values> {} </values> </instantiation>\n"


@pytest.mark.parametrize(
    ("instance", "answer", "expected"),
    [
        (TINY, "s SATISFIABLE\nv 1 2 3 0\ns SATISFIABLE\nv 1 2 -3 0\ns UNSATISFIABLE\n", [VALID] * 2),
        (TINY, "s SATISFIABLE\nv 1 2 3 0\ns SATISFIABLE\nv -1 2 3 0\ns SOLUTIONS 2\n", [VALID, INVALID]),
        (TINY, "v 1 2\nv 3 0\nv -1 2 3 0\nv 1 3\nv 0\ns SOLUTIONS 3\n", [VALID, INVALID, VALID]),
        (TINY, "v 1 2 3 0\ns SATISFIABLE\nv 1 3 0\ns SATISFIABLE\n", [VALID] * 2),
        (TINY, "s SATISFIABLE\nv 1 2 3 0\ns SATISFIABLE\n", [VALID, INVALID]),
        (TINY, "s UNSATISFIABLE\nv 1 2 3 0\n", [INVALID]),
        (TINY, "s UNSATISFIABLE\ns SATISFIABLE\nv 1 2 3 0\n", [INVALID, VALID]),
        (TINY, "0.00/0.01\tc hi\n0.02/0.03\ts SATISFIABLE\n0.02/0.03\tv 1 3 0\n0.02/0.04\tEOF\n", [VALID]),
        (TINY, "v 1 0\n", [INVALID]),
        ("p cnf 2 2\n1 0\n2 -2 0\n", "v 1 0\n", [VALID]),
        ("p cnf 2 1\nx1 2 0\n", "v 1 0\nv 1 -2 0\nv 1 2 0\n", [INVALID, VALID, INVALID]),
        (TINY, "o 1\ns SATISFIABLE\nv 011\n", [INVALID]),
        (TINY, "o 0\ns OPTIMUM FOUND\nv 1 1 1\n", [VALID]),
        (TINY, "o 1\ns SATISFIABLE\nv 111\n", [INVALID]),
        (TINY, "c file: a\nc stage: psp\no 1\ns SATISFIABLE\nv 011\n", [INVALID]),
        (TINY, "c stage: psp\nc bound: 0\no 1\ns SATISFIABLE\nv 011\no 1\nv 011\n", [INVALID, INVALID]),
        (
            TINY,
            '{"cost": 1, "assignment": [-1, 2, 3], "optimize": true}{"cost": 1, "assignment": [-1, 2, 3]}',
            [INVALID, INVALID],
        ),
        (TINY, "s SATISFIABLE\nv 011\n", [INVALID]),
        (TINY, "o 0\ns OPTIMUM FOUND\nv 011\n", [INVALID]),
        (WEIGHTED, "o 9\no 3\ns OPTIMUM FOUND\nv 101\n", [VALID]),
        (WEIGHTED, "o 3\no 2\ns OPTIMUM FOUND\nv 101\n", [INVALID]),
        (WEIGHTED, "s SATISFIABLE\nv 1 -2 -3\no 4\n", [VALID]),
        (WEIGHTED, "o 4\ns SATISFIABLE\nv 1 -2 -3\no 3\n", [INVALID]),
        (WEIGHTED, "o 4\ns SATISFIABLE\nv 100\no 3\ns OPTIMUM FOUND\n", [INVALID]),
        (WEIGHTED, "o 8\nv 1 2 3\no 3\nv 1 -2 3\ns UNKNOWN\n", [VALID] * 2),
        (WEIGHTED, "o 8\ns SATISFIABLE\nv 111\no 3\ns OPTIMUM FOUND\nv 101\n", [VALID] * 2),
        (WEIGHTED, "o 9\no 3\nc file: a\ns OPTIMUM FOUND\nv 101\n" * 2, [VALID] * 2),
        (WEIGHTED, "o 3\no 2\nc file: a\ns OPTIMUM FOUND\nv 101\n" * 2, [INVALID] * 2),
        (BEST, "o 1 0.5\ns OPTIMUM FOUND\n" + INSTANTIATION.format("1 0"), [VALID]),
        (BEST, "o 1\ns OPTIMUM FOUND\n" + INSTANTIATION.format("0 1"), [INVALID]),
        (WEIGHTED, "o 0\ns OPTIMUM FOUND\nv 001\n", [INVALID]),
        (WEIGHTED, "o 4\ns SATISFIABLE\nv 1 -2 0\n", [INVALID]),
        (WEIGHTED, "o 4\ns SATISFIABLE\nv 10\n", [INVALID]),
        (
            WEIGHTED,
            '{"cost": 3, "assignment": [1, -2, 3]}{"cost": 2, "assignment": [1, -2, 3]}',
            [VALID, INVALID],
        ),
        (TRIANGLE, "1 2 0\n0 1 1\n", [VALID, INVALID]),
        (TRIANGLE, "c colors: 3\nv 0 1 3\n", [INVALID]),
        (TRIANGLE + "f 1 1\n", "v 0 1 2\n", [INVALID]),
        ("a b\nb c\n", "v c 0\nv a 0\nv b 1\n", [VALID]),
        ("a b\nb c\n", "v a 1\nv b 2\n", [INVALID]),
        ("a b\nb c\n", '{"assignment": {"a": 1, "b": 2, "c": 2}}', [INVALID]),
        (
            XCSP,
            "s SATISFIABLE\n" + INSTANTIATION.format("1 1") + INSTANTIATION.format("0 1"),
            [INVALID, VALID],
        ),
    ],
)
def test_what_other_solvers_print(verdicts, instance, answer, expected):
    assert verdicts(instance, answer) == (expected, int(any(expected)))


def test_a_cost_excuses_no_clause_without_the_option(tiny):
    answer = "o 1\ns SATISFIABLE\nv -1 2 3 0\n"
    run = pmp("verify", tiny, input=answer)
    assert (run.stdout, run.returncode) == ("invalid: clause 1 (1 -2) is false\n", 1)
    assert "--optimize" in run.stderr
    run = pmp("verify", tiny, "--optimize", input=answer)
    assert (run.stdout, run.stderr, run.returncode) == ("valid\n", "", 0)


def test_with_the_option_the_cost_is_still_checked(verdicts):
    assert verdicts(TINY, "v 011\n", "--optimize") == ([VALID], 0)
    assert verdicts(TINY, "o 0\nv 011\n", "--optimize") == ([INVALID], 1)
    with pytest.raises(InputError, match="--input-format wcnf"):
        verdicts("3 1 0\n5 -1 0\n", "v 11111\n", "--optimize")


@pytest.mark.parametrize("answer_format", ["text", "competition", "json"])
def test_own_answers_to_maxsat_need_the_option(tmp_path, answer_format):
    file = write(tmp_path / "a.cnf", CONTRADICTION)
    answer = pmp("solve", file, "--optimize", "--format", answer_format).stdout
    run = pmp("verify", file, input=answer)
    assert run.stdout.startswith("invalid") and "--optimize" in run.stderr
    assert pmp("verify", file, "--optimize", input=answer).stdout == "valid\n"


def test_a_proof_is_named_in_one_line(tmp_path):
    proof = write(tmp_path / "proof.drat", "1 2 0\nd 1 2 0\n-1 0\n" * 50 + "0\n")
    assert "DRAT" in only_error(pmp("verify", write(tmp_path / "a.cnf", CONTRADICTION), proof))


def test_an_answer_does_not_make_a_cnf_file_a_graph(tmp_path):
    run = pmp("verify", write(tmp_path / "a.cnf", "1 0\n2 0\n"), input="c colors: 2\nv 0 1\nv 1 2\nv 2 2\n")
    assert run.returncode == 1


def test_colors_from_zero_are_held_to_the_option(verdicts):
    assert verdicts(TRIANGLE, "0 1 2", "-k", "3") == ([VALID], 0)
    assert verdicts(TRIANGLE, "0 1 2", "-k", "2") == ([INVALID], 1)
