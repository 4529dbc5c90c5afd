import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import read, writers


@pytest.mark.parametrize(
    "text",
    [b"p cnf 40 3\n1 -40 0\n0\n-3 3 3 0\n", b"p edge 5 3\ne 1 2\ne 1 4\ne 2 4\nf 2 1 9\n", b"p cnf 0 0\n"],
)
def test_a_clean_file_is_written_back_as_it_was(text, monkeypatch):
    monkeypatch.setattr(writers, "LINES_AT_ONCE", 2)
    assert b"".join(writers.to_dimacs(read(text), ["two\nlines"])) == b"c two\nc lines\n" + text


def test_xcsp_is_refused(instances):
    with pytest.raises(InputError, match="only formulas and graphs"):
        list(writers.to_dimacs(read(instances / "queens-8.xml")))
