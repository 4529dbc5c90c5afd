import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import dimacs, read
from tests.formats.contents import contents, rows_of

CLEAN = (3, [[1, -2], [2, 3]])


@pytest.fixture(autouse=True, params=[1, 5, dimacs.SLICE])
def any_slice_length(request, monkeypatch):
    monkeypatch.setattr(dimacs, "SLICE", request.param)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (b"p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n\n", CLEAN),
        (b"p cnf 3 2\n1\n-2\n0 2 3\n0", CLEAN),
        (b"p cnf 3 2\n1 -2 0\n2 3", CLEAN),
        (b"c p cnf 1 1\ncomment 1 0\np cnf 3 2 c sizes\n1 c 7 0\n  c5 0\n-2 0 c\n+2 003 00\nc", CLEAN),
        (b"p cnf 0 0\n", (0, [])),
        (b"p cnf 9 1\n1 -1 1 0\n", (9, [[1, -1, 1]])),
        (b"p cnf 1 2\n1 0\n0\n", (1, [[1], []])),
    ],
)
def test_ordinary_forms_read_without_a_word(text, expected):
    graph = read(text)
    assert (contents(graph), graph.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (b"p cnf 3 2\n1 -2 0\n2 3 0\n0\n", "a stray 0"),
        (b"p cnf 3 1\n1 -2 0\n2 3 0\n", "declares 1 clauses but there are 2"),
        (b"p cnf 2 2\n1 -2 0\n2 3 0\n", "variable 3 occurs"),
        (b"1 -2 0\n2 3 0\n", "no 'p cnf' line"),
    ],
)
def test_doubtful_forms_read_with_a_warning(text, warning):
    graph = read(text, name="a.cnf")
    assert contents(graph) == CLEAN
    assert len(graph.warnings) == 1 and warning in graph.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"p cnf 3 5\n1 -2 0\n2 3 0\n", "declares 5 clauses but there are only 2"),
        (b"p cnf 3 2\n1 -2 0 2 3 0\n%\n-1 0\n", "'%'"),
        (b"p cnf 3 5\r\n1 -2 0\r\n2 3\r\n", "declares 5 clauses but there are only 2"),
        (b"p cnf 3 1\n1 -2 0\n2 3\n", "clause 2 lacks its final 0"),
        (b"c\n1 -2 0\n2 3", "clause 2 lacks its final 0"),
    ],
)
def test_a_file_cut_short_needs_relaxed(text, cause):
    with pytest.raises(InputError, match=f"^a.cnf:3: .*{cause}.*--relaxed"):
        read(text, name="a.cnf")
    graph = read(text, relaxed=True, name="a.cnf")
    assert contents(graph) == CLEAN and cause in graph.warnings[-1]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        *((b"p cnf 2 1\r1 %s 0\r" % word, 2, "expected a literal") for word in (b"x", b"2.5", b"2c", b"cat")),
        *(
            (b"p cnf 2 1\n\n1 %s 0\n" % word, 3, "expected a literal")
            for word in (b"-", b"-0", b"1-2", b"\0")
        ),
        (b"p cnf 2\n1 0\n", 1, "expected 'p cnf VARIABLES CLAUSES'"),
        (b"p cnf -2 1\n1 0\n", 1, "expected 'p cnf"),
        (b"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", 3, "only once"),
        (b"5 5\n1 2\n", 1, "expected a 'p cnf' line"),
        (b"0 1\n1 2\n2 0\n", None, "clause 1 is empty"),
        (b"1 2 0\n% a comment?\n-1 0\n", 2, "more follows"),
        (b"p cnf 2 2\n1 0\nh 1 2 0\n", 3, "hard clause of WCNF"),
        (b"p cnf 2 2\n1\nx1 2 0\n", 3, "before this XOR line lacks"),
        *(
            (b"p cnf 2 1\n%s\n" % line, 2, "expected 'x LITERAL")
            for line in (b"x 0", b"x1 2", b"x1 2.0 0", b"x1\n2 0")
        ),
    ],
)
def test_damage_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text, "cnf", relaxed=True)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        (b"p cnf 2 1\nw 1 0.9\nw 2 -1\n1 2 0\n", "literal weights"),
        (b"p cnf 2 1\nvp 1 0\n1 2 0\n", "projected"),
        (b"a 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
        (b"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
        (b"p knf 2 1\nk 1 1 2 0\n", "KNF"),
    ],
)
def test_dialects_are_named(text, dialect):
    with pytest.raises(UnsupportedError, match=dialect):
        read(text)


@pytest.mark.parametrize("text", [b"p cnf 2 2\n1 0\n0\n2 0\n", b"p cnf 2 2\n0 1 0\n2 0\n"])
def test_an_empty_clause_that_the_header_does_not_count_refutes_nothing(text):
    with pytest.raises(InputError, match=r"declares 2 clauses but there are 3.*--relaxed"):
        read(text)
    assert [] in contents(read(text, relaxed=True))[1]


@pytest.mark.parametrize("declared", [1, 3])
def test_xor_lines_may_count_in_the_header_or_not(declared):
    graph = read(b"p cnf 4 %d\nx1 -2 0\n1 2 0\n X -4 3\t3 0 c why\n" % declared)
    clauses, xors = graph.constraints
    assert (rows_of(clauses), rows_of(xors), graph.warnings) == ([[1, 2]], [[1, -2], [-4, 3, 3]], ())


def test_xor_lines_do_not_hide_a_cut():
    with pytest.raises(InputError, match="2 clauses besides the XOR lines but there are only 1"):
        read(b"p cnf 2 3\nx1 2 0\n1 0\n")


@pytest.mark.parametrize(
    ("comments", "projection", "warning"),
    [
        (b"c ind 3 1 0\nc ind 1 4 0\r\n", [0, 2, 3], None),
        (b"c t pmc\n C  p\tshow 2 0", [1], None),
        (b"c p show 0\n", [], None),
        (b"c ind is a word\nc not c ind 1 0\nc index 2\n", None, None),
        (b"c ind 2 9 0\n", [1], "variable 9"),
        (b"c p weight 1 0.9 0\n", None, "weights of literals"),
    ],
)
def test_comments_that_model_counters_read(comments, projection, warning):
    graph = read(b"p cnf 4 1\n1 2 0\n" + comments)
    assert (None if graph.projection is None else graph.projection.tolist()) == projection
    assert [warning in given for given in graph.warnings] == [True] * bool(warning)
