import pytest

from pmp_cli.answers.reading import Mismatch, read_claims, values_of
from pmp_cli.errors import InputError
from pmp_cli.formats import read

FORMULA = b"p cnf 4 2\n1 -2 0\n2 3 0\n"
MODEL = b"""<instance format="XCSP3" type="CSP"><variables>
<array id="x" size="[2]"> -1..3 </array> <var id="c" type="symbolic"> red blue </var>
</variables><constraints><allDifferent> x[] </allDifferent></constraints></instance>"""
INSTANTIATION = "<instantiation>\n<list> x[] c </list>\n<values>\n-1 3 blue\n</values>\n</instantiation>"


def values(answer, instance=FORMULA):
    (claim,) = read_claims(answer.encode())
    return values_of(claim, read(instance)).tolist()


@pytest.mark.parametrize(
    "answer",
    [
        "c chatter\n42 restarts\nversion 2\ns SATISFIABLE\nv 1 -2\nv 3 -4\nv 0\n",
        "S SATISFIABLE\r\nV\t3 1 -4 -2 0\r\n",
        "\x1b[32ms SATISFIABLE\x1b[0m\nv 1 -2 3 -4",
        "SAT\n1 -2 3 0\n",
        "1 -2 3 -4",
        '{"status": "satisfiable", "assignment": [1, -2, 3, -4], "from the future": 1}',
        '{\n  "assignment": [\n    1,\n -2, 3, -4]\n}\n',
    ],
)
def test_forms_of_one_solution(answer):
    assert values(answer) == [1, 0, 1, 0]


@pytest.mark.parametrize(
    "answer",
    [
        INSTANTIATION,
        "v " + INSTANTIATION.replace("\n", "\nv "),
        "v -1 3 blue",
        '{"assignment": {"c": "blue", "x[0]": -1, "x[1]": 3}}',
    ],
)
def test_forms_of_one_instantiation(answer):
    symbols = read(MODEL).notation.symbols[2]
    assert values(answer, MODEL) == [-1, 3, symbols.index("blue")]


@pytest.mark.parametrize(
    ("answer", "instance", "cause"),
    [
        ("v 1 -2 0", FORMULA, "variable 3 has no value"),
        ("v 1 -1 2 3 0", FORMULA, "variable 1 is both"),
        ("v 1 2 3 -5 0", FORMULA, "literal -5 is beyond"),
        ("v 1 2 0 3", FORMULA, "after the closing 0"),
        ("v 1", b"p edge 2 1\ne 1 2\n", "1 colors were given for 2"),
        ("v 1 2 green", MODEL, "green.* is not a value of c"),
        ('{"assignment": {"c": "red", "x[0]": 1}}', MODEL, "has no value"),
        ('{"assignment": {"c": "red", "x[0]": 1, "x[1]": true}}', MODEL, "True.* is not a value"),
    ],
)
def test_answers_that_do_not_fit(answer, instance, cause):
    with pytest.raises(Mismatch, match=cause):
        values(answer, instance)


@pytest.mark.parametrize(
    "answer", ["v 1 2.0 3", "v 1 2 " + "9" * 30, '{"status": "sat', '{"assignment": [true, "2", [3]]}', "{}"]
)
def test_answers_that_cannot_be_read(answer):
    with pytest.raises(InputError):
        values(answer)
