import csv
import os

import pytest

from pmp_cli.answers.escaping import csv_cell, printable


def test_only_what_a_terminal_would_act_on_is_spelled_out():
    assert printable("é 日本 [b]") == "é 日本 [b]"
    assert printable("a\r\n\x1b\x9b\u2028\u202e") == r"a\r\n\x1b\x9b\u2028\u202e"
    assert printable(os.fsdecode(b"\xff.cnf")) == r"\xff.cnf"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" @a", "' @a"),
        ("-2+3", "'-2+3"),
        ("-2", "-2"),
        ('a,"b', 'a,"b'),
        ("\t=a", r"\t=a"),
    ],
)
def test_cells_are_never_formulas(text, cell):
    assert list(csv.reader([csv_cell(text)])) == [[cell]]
