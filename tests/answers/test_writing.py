import json

import numpy as np
import pytest

from pmp_cli.answers.writing import render, value_lines
from pmp_cli.model.notation import Notation
from pmp_cli.result import Result, Status


@pytest.mark.parametrize("variables", [0, 1, 9, 10, 18, 19, 255, 256, 1000, 65_536, 100_001])
def test_literals_are_spelled_as_python_spells_them(variables):
    values = np.random.default_rng(variables).integers(0, 2, variables)
    text = value_lines(values, Notation("cnf")).decode()
    lines = text.splitlines()
    assert text.endswith("0\n")
    assert all(line.startswith("v ") and len(line) <= 78 for line in lines)
    expected = [str(index if value else -index) for index, value in enumerate(values.tolist(), 1)]
    assert " ".join(line[2:] for line in lines).split(" ") == [*expected, "0"]


def test_colors_have_no_closing_zero_and_xcsp2_takes_one_line():
    assert value_lines(np.array([1, 10, 200]), Notation("col")) == b"v 1 10 200\n"
    values = np.arange(-50, 50)
    line = value_lines(values, Notation("xcsp2", [f"x{i}" for i in range(100)]))
    assert line.decode() == f"v {' '.join(map(str, range(-50, 50)))}\n"


def test_the_stored_shape_of_a_result():
    """Later releases must read this, so a field may be added here but never changed."""
    result = Result(
        Status.SATISFIABLE,
        "a\n.cnf",
        stage="psp",
        attempts=2,
        iterations=25,
        last_iterations=15,
        seconds=0.5,
        search_seconds=0.25,
        values=np.array([1, 0]),
        notation=Notation("cnf"),
        warnings=("no header",),
    )
    (line,) = render(result, "json").splitlines()
    assert json.loads(line) == {
        "file": "a\n.cnf",
        "status": "satisfiable",
        "method": "auto",
        "stage": "psp",
        "seed": 0,
        "attempts": 2,
        "iterations": 25,
        "last_iterations": 15,
        "seconds": 0.5,
        "search_seconds": 0.25,
        "colors": None,
        "reason": None,
        "error": None,
        "warnings": ["no header"],
        "assignment": [1, -2],
    }
    assert render(result, "text") == b"c file: a\\n.cnf\nc stage: psp\ns SATISFIABLE\nv 1 -2 0\n"
