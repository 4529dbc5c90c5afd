import random

import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import dimacs, read
from tests.formats.contents import contents

PATH = (4, [(1, 2), (2, 3)])


@pytest.fixture(autouse=True, params=[3, dimacs.SLICE])
def any_slice_length(request, monkeypatch):
    monkeypatch.setattr(dimacs, "SLICE", request.param)


def binary(vertices, edges):
    preamble = f"c made for a test\np edge {vertices} {len(edges)}\n".encode()
    rows = [bytearray(row // 8 + 1) for row in range(vertices)]
    for low, high in edges:
        rows[high - 1][(low - 1) // 8] |= 0x80 >> (low - 1) % 8
    return b"%d\n" % len(preamble) + preamble + b"".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        b"p edges 4 2\ne 1 2\ne 3 2",
        b"P COL 4 2\n E\t1  2 c first\nc e 1 4\ne 2 3 \n",
        b"p edge 4 4\ne 1 2\ne 2 3\n",
        b"p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        b"p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        b"p edge 4 3\ne 1 2\ne 1 2\ne 2 3\n",
    ],
)
def test_ordinary_forms_read_without_a_word(text):
    graph = read(text)
    assert (contents(graph), graph.warnings) == (PATH, ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (b"p edge 4 3\ne 1 2\ne 4 4\ne 2 3\n", "self-loop on vertex 4"),
        (b"p edge 4 2\ne 1 2 7\ne 2 3 -.5e-3\n", "edge weights"),
        (b"p edge 4 2\nn 1 5\ne 1 2\ne 2 3\n", "'n' lines"),
        (b"p edge 4 2\nv 1 5\ne 1 2\ne 2 3\n", "'v' lines"),
        (b"p edge 4 2\ne 1 2\ne 0 1\n", "numbered from 0"),
        (b"p edge 4 1\ne 1 2\ne 2 3\n", "declares 1 edges but there are 2"),
    ],
)
def test_doubtful_forms_read_with_a_warning(text, warning):
    graph = read(text)
    assert contents(graph) == PATH
    assert len(graph.warnings) == 1 and warning in graph.warnings[0]


def test_no_header():
    graph = read(b"e 1 2\ne 2 3\n")
    assert contents(graph) == (3, PATH[1]) and "no 'p edge' line" in graph.warnings[0]


@pytest.mark.parametrize(
    "text", [b"p edge 3 1\ne 1 2\nf 1 7 2 2\nf 3 1\n", b"p edge 3 1\nf 0 2 7 c\nf 2 1\ne 0 1\n"]
)
def test_color_lists(text):
    domains = read(text).with_colors(7).domains
    assert [domains[vertex].tolist() for vertex in range(3)] == [[2, 7], [1, 2, 3, 4, 5, 6, 7], [1]]


@pytest.mark.parametrize("text", [b"p edge 4 5\ne 1 2\ne 2 3\n", b"p edge 4 6\ne 1 2\ne 2 1\ne 2 3\n"])
def test_a_file_cut_short_needs_relaxed(text):
    with pytest.raises(InputError, match=r"declares . edges but there are only .*--relaxed"):
        read(text)
    assert contents(read(text, relaxed=True)) == PATH


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        *((line, "expected 'e VERTEX") for line in (b"e 1", b"e 0", b"e 1\n2", b"e -1 2", b"e 1 2 e 2 3")),
        *((line, "expected 'f VERTEX") for line in (b"f 1", b"f 1 0", b"f 1 red", b"f x 1")),
        (b"e 1 5", "vertex '5' is past the 4"),
        (b"f 5 1", "vertex '5' is past the 4"),
        (b"e 0 1\ne 1 4", "vertices 0 and 4 both occur"),
        (b"f 1 2", "two different lists"),
        (b"1 2", "expected an 'e' line"),
        (b"p edge 4 1", "only once"),
    ],
)
def test_damage_is_refused_with_its_line(lines, cause):
    with pytest.raises(InputError, match=f"^g.col:3: .*{cause}"):
        read(b"p edge 4 1\nf 1 1\n" + lines + b"\n", name="g.col")


@pytest.mark.parametrize("vertices", [1, 7, 8, 9, 16, 41])
def test_binary_form(vertices):
    draw = random.Random(vertices)
    edges = [(a, b) for a in range(1, vertices) for b in range(a + 1, vertices + 1) if draw.random() < 0.4]
    graph = read(binary(vertices, edges))
    assert (contents(graph), graph.warnings) == ((vertices, edges), ())


def test_a_bitmap_may_end_in_the_byte_of_ctrl_z():
    edges = [(4, 8), (5, 8), (7, 8)]
    assert binary(8, edges).endswith(b"\x1a")
    assert contents(read(binary(8, edges))) == (8, edges)


def test_damaged_bitmaps():
    whole = binary(4, PATH[1])
    for data, cause in (
        (whole[:-1], "cut short"),
        (whole + b"\1", "damaged"),
        (whole[:-1] + b"\1", "vertex 4"),
    ):
        with pytest.raises(InputError, match=cause):
            read(data)
    assert contents(read(whole[:-1], relaxed=True)) == PATH


def test_distances_between_colors_are_dropped_only_on_request():
    text = b"p band 4 2\ne 1 2 3\ne 2 3 2\n"
    with pytest.raises(UnsupportedError, match=r"distances.*--relaxed"):
        read(text)
    assert contents(read(text, relaxed=True)) == PATH
