import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import read

STAR = b"".join(b"%d 0\n" % leaf for leaf in range(1, 5000))  # Longer than the sample.
SOFT = b"1 1 0\n1 -1 0\n3 2 -1 0\n"


@pytest.mark.parametrize(
    ("text", "name", "prefer_graph", "format"),
    [
        (b"1 0\n2 0\n2 1\n3 0\n", "a.cnf", False, "edges"),
        (b"0 1 5\n1 2 0\n", None, False, "edges"),
        (b"1 2 5\n2 3 7\n", None, False, "edges"),
        (b"a b\nb c\nc a\n", None, False, "edges"),
        (b"c a\ncat dog\na dog\n", None, False, "edges"),
        (b"chr1 chr2\nchr2 chr3\n", None, False, "edges"),
        (b"e h\nh x\nx p\n", None, False, "edges"),
        (b"a b 0\nb c 0\n", None, False, "edges"),
        (b"a b\n", None, True, "edges"),
        (STAR + b"2 1\n", None, False, "edges"),
        (STAR, "a.cnf", True, "edges"),
        (STAR, "a.EDGES.gz", False, "edges"),
        (STAR, "a.cnf", False, "cnf"),
        (STAR + b"-1 0\n", "a.edges", True, "cnf"),
        (STAR + b"h 1 0\n", "a.cnf", True, "wcnf"),
        (SOFT, "a.wcnf", False, "wcnf"),
        (b"2.0 -1 0\n3 2 0\n", None, True, "wcnf"),
        (b"2.0 1 0\n3.0 2 0\n", "a.wcnf", False, "wcnf"),
        (b"2.0 1 0\n3.0 2 0\nh 1 0\n", None, False, "wcnf"),
        (b"3 2\n0 1\n1 2\n", "a.edges", False, "edges"),
        (b"1 -2\n0 2 3\n0\n", None, False, "cnf"),
        (b"-1 2 0\nx1 2 0\n", None, False, "cnf"),
        (b"e 1 2\ne 2 3\n", None, False, "col"),
        (b"c" + b"?" * 105 + b"\n", None, False, "graph6"),
        (b"comment\n-1 0\n", None, False, "cnf"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_content_then_the_wish_for_a_graph_then_the_name(text, name, prefer_graph, format):
    assert read(text, name=name, prefer_graph=prefer_graph).format == format


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (b"Error 404\nNot found\n", None, "expected a DIMACS formula"),
        (b"c nothing\nc here\n", None, "holds no data"),
        (b"this is not a formula\nand nor is this line\n", None, "expected a DIMACS formula"),
        (b"not found\ntry again\n", "a.cnf", "expected a DIMACS formula"),
        (b"p cfn 2 1\n1 2 0\n", None, "expected a DIMACS formula"),
        (b"\x01\x02 \x03\n\x04 \x05\n", None, "expected a DIMACS formula"),
        (b"1 2 0\n1 y 0\n", "a.cnf", ":2: expected a literal"),
        (b"2.0 1 0\n3.0 2 0\n", None, "--input-format wcnf.*--input-format edges"),
        (b"0.0 1.0 1.0\n1.0 0.0 1.0\n1.0 1.0 0.0\n", None, "may be an adjacency matrix"),
        (b"4 3\n1 2\n2 3\n1 4\n", None, "may count the vertices and edges"),
        (STAR[:40], None, "--input-format cnf.*--input-format wcnf.*--input-format edges"),
        (SOFT, None, "--input-format cnf.*--input-format wcnf"),
    ],
)
def test_not_every_text_is_an_edge_list(text, name, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name=name)
