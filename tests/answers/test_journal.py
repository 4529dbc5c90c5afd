import json
from contextlib import closing

import pytest

from pmp_cli.answers.journal import Journal
from pmp_cli.errors import InputError


def line(file, status="satisfiable", **fields):
    return json.dumps({"file": file, "status": status, **fields}).encode() + b"\n"


def test_a_cut_at_any_byte_leaves_whole_lines(tmp_path):
    path, first, second = tmp_path / "results", line("a"), line("b", assignment=[1, -2])
    for kept in range(len(second) + 1):
        path.write_bytes(first + second[:kept])
        with closing(Journal(str(path))) as journal:
            assert journal.is_answered("./a", 1)
            assert journal.is_answered("b", 1) == (kept >= len(second) - 1)
            journal.append(second, 1)
        assert path.read_bytes() == first + second


def test_a_long_line_cut_by_another_process_is_dropped_before_appending(tmp_path):
    path = tmp_path / "results"
    with closing(Journal(str(path))) as journal:
        path.write_bytes(line("a") + line("b", assignment=[1] * 100_000)[:-9])
        journal.append(line("c"), 1)
    assert path.read_bytes() == line("a") + line("c")


@pytest.mark.parametrize(
    "content", [b"notes", b"s SATISFIABLE\n", b'{"a": 1}', line("a")[:-5] + b"\n" + line("b")]
)
def test_other_files_are_left_alone(tmp_path, content):
    path = tmp_path / "results"
    path.write_bytes(content)
    with pytest.raises(InputError, match="results:1: not a JSON result"):
        Journal(str(path))
    assert path.read_bytes() == content


def test_an_error_is_tried_again_but_not_stored_twice(tmp_path):
    path, failed = tmp_path / "results", line("a", "error", error="a: absent")
    path.write_bytes(failed)
    with closing(Journal(str(path))) as journal:
        assert not journal.is_answered("a", 1)
        journal.append(failed, 1)
        journal.append(line("a"), 1)
    assert path.read_bytes() == failed + line("a")
