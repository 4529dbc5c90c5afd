import json
from contextlib import closing

import pytest

from pmp_cli.answers.journal import Journal
from pmp_cli.answers.questions import Question
from pmp_cli.errors import InputError
from pmp_cli.options import Options


def line(file, status="satisfiable", **fields):
    return json.dumps({"file": file, "status": status, "sha256": "0f", **fields}).encode() + b"\n"


def journal_at(path, **options):
    return closing(Journal(str(path), Question(Options(**options)), ["a", "b", "c"]))


def test_a_cut_at_any_byte_leaves_whole_lines(tmp_path):
    path, first, second = tmp_path / "results", line("a"), line("b", assignment=[1, -2])
    for kept in range(len(second) + 1):
        path.write_bytes(first + second[:kept])
        with journal_at(path) as journal:
            assert journal.is_answered("./a")
            assert journal.is_answered("b") == (kept >= len(second) - 1)
            journal.append(second)
        assert path.read_bytes() == first + second


def test_a_long_line_cut_by_another_process_is_dropped_before_appending(tmp_path):
    path = tmp_path / "results"
    with journal_at(path) as journal:
        path.write_bytes(line("a") + line("b", assignment=[1] * 100_000)[:-9])
        journal.append(line("c"))
    assert path.read_bytes() == line("a") + line("c")


@pytest.mark.parametrize(
    "content", [b"notes", b"s SATISFIABLE\n", b'{"a": 1}', line("a")[:-5] + b"\n" + line("b")]
)
def test_other_files_are_left_alone(tmp_path, content):
    path = tmp_path / "results"
    path.write_bytes(content)
    with pytest.raises(InputError, match="results:1: not a JSON result"):
        journal_at(path)
    assert path.read_bytes() == content


def test_an_error_is_tried_again_but_not_stored_twice(tmp_path):
    path, failed = tmp_path / "results", line("a", "error", error="a: absent")
    path.write_bytes(failed)
    with journal_at(path) as journal:
        assert not journal.is_answered("a")
        journal.append(failed)
        journal.append(line("a"))
    assert path.read_bytes() == failed + line("a")


@pytest.mark.parametrize(
    ("stored", "asked", "stands"),
    [
        ({}, {"optimize": True}, False),
        ({"status": "unsatisfiable"}, {"optimize": True}, False),
        ({"optimize": True, "cost": 3}, {}, False),
        ({"optimize": True, "cost": 3}, {"optimize": True}, True),
        ({"optimize": True, "status": "unsatisfied"}, {"optimize": True}, True),
        ({"cost": 3}, {"optimize": True}, True),
        ({"cost": 3}, {}, True),
        ({"cost": 3}, {"optimize": False}, False),
        ({"warnings": ["the objective is ignored"]}, {}, False),
        ({"colors": 3}, {"colors": 3}, True),
        ({"colors": 3}, {"colors": 2}, False),
        ({"colors": 3}, {}, False),
        ({"colors": 3, "reason": "no fewer colors will do"}, {}, True),
        ({"colors": 3, "coloring": "edges"}, {"colors": 3}, False),
        ({"cost": 3, "reason": "canceled"}, {}, False),
        ({}, {"assumptions": [1]}, False),
        ({"assumptions": [1, -2]}, {}, False),
        ({"assumptions": [1, -2]}, {"assumptions": [-2, 1]}, True),
    ],
)
def test_a_result_stands_only_for_the_question_that_it_answered(tmp_path, stored, asked, stands):
    (path := tmp_path / "results").write_bytes(line("a", **stored))
    with journal_at(path, **asked) as journal:
        assert journal.is_answered("a") == stands


@pytest.mark.parametrize(
    ("cost", "maximize", "best"),
    [(4, False, 4), (5, False, 5), (6, False, 5), (6, True, 6), (4, True, 5), (None, True, 5)],
)
def test_the_last_line_holds_the_best_solution_of_all_runs(tmp_path, cost, maximize, best):
    def result(cost, reason):
        fields = dict.fromkeys(("stage", "colors", "bound", "optimal"))
        status = "unsatisfied" if cost is None else "satisfiable"
        return line("a", status, **fields, cost=cost, assignment=cost and [cost], reason=reason)

    (path := tmp_path / "results").write_bytes(result(5, "canceled"))
    with journal_at(path) as journal:
        journal.append(result(cost, "out of time"), maximize)
        assert journal.is_answered("a")
    _, last = map(json.loads, path.read_text().splitlines())
    expected = {"status": "satisfiable", "cost": best, "assignment": [best], "reason": "out of time"}
    assert expected.items() <= last.items()
