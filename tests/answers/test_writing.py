import json

import numpy as np
import pytest

from pmp_cli.answers.writing import render
from pmp_cli.formats import read
from pmp_cli.model.notation import Notation
from pmp_cli.result import Result, Status


def test_a_name_from_a_file_brings_no_escape_sequence():
    notation = Notation("xcsp3", ["a\x1b[2J", "é"])
    text = render(Result(Status.SATISFIABLE, values=np.array([1, 2]), notation=notation), "text").decode()
    assert "a\\x1b[2J é" in text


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
        notation=read(b"p cnf 2 0").notation,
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
        **dict.fromkeys(("cost", "bound", "optimal", "core", "violated")),
        "optimize": False,
        "assumptions": [],
        "statistics": None,
        "device": "cpu",
        "sha256": None,
        "reading": {},
        "objective": None,
    }
    assert render(result, "text") == b"c file: a\\n.cnf\nc stage: psp\ns SATISFIABLE\nv 1 -2 0\n"


@pytest.mark.parametrize("text", [b"p cnf 3 0\n", b"p cnf 0 0\n", b"p edge 3 0\n", b"a b\nb c\n"])
def test_a_json_line_is_what_the_json_module_would_write(text):
    graph = read(text)
    values = np.arange(graph.variables) % 2
    result = Result(Status.SATISFIABLE, file='"assignment": null', values=values, notation=graph.notation)
    line = render(result, "json").decode()
    assert json.loads(line)["assignment"] == result.assignment
    assert line == json.dumps(json.loads(line)) + "\n"
