import csv
import io
import random

import networkx
import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats import dimacs, read, rows
from tests.formats.contents import labeled_edges_of


def pairs(*edges):
    return {frozenset(map(str, edge)) for edge in edges}


PATH = pairs((1, 2), (2, 30), (30, 4))


@pytest.fixture(autouse=True, params=[False, True], ids=["whole", "sliced"])
def any_slice_length(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(dimacs, "SLICE", 7)
        monkeypatch.setattr(rows, "ROWS_AT_ONCE", 3)


@pytest.mark.parametrize(
    "text",
    [
        b"1 2\n2 30\n30 4\n2 1\n",
        b"# Nodes: 4\r\n% c\r\n1\t2\r\n\r\n  2 \t 30  \r\n# 5 6\r\n30\t4 # 7 8",
        b"1,2\r2, 30\r,\r 30 ,4,\r",
        b'sep=;\n"Source";"Target"\n"1";"2"\n2;30\n30;4\n',
        b"FromNodeId\tToNodeId\n1\t2\n2\t30\n30\t4\n",
        b"My graph of May\nleft,right\n1,2\n2,30\n30,4\n",
        b"Roads,\n,\nfrom,to\n1,2\n,\n2,30\n30,4\n,\n",
        "from\tto\r\n1\t2\r\n2\t30\r\n30\t4\r\n".encode("utf-16"),
        b"1E+00,2\n2E+00,30\n3E+01,4\n",
        b"node_1,node_2\n1,2\n2,30\n30,4\n",
        b"c from 2 places\n1 2\nc 5 6\n2 30\n30 4\nc",
        b"1 2 {}\n2 30 {}\n30 4 {}\n",
    ],
)
def test_ordinary_forms_read_without_a_word(text):
    graph = read(text)
    assert (graph.format, labeled_edges_of(graph), graph.warnings) == ("edges", PATH, ())
    assert list(graph.notation.names) == ["1", "2", "4", "30"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (b"1 2 0.5\n2 30 1\n30 4 7\n", "further columns"),
        (b"1 2 {'weight': 1, 'a': 2}\n2 30 {}\n30 4 {}\n", "further columns"),
        (b"1;2;0,5\n2;30;1,5\n30;4;2\n", "further columns"),
        (b"1 2 1 2001-01-01\n2 30 1 2001-01-01\n30 4 5 2001-01-02\n", "further columns"),
        (b",1,2\n,2,30\n,30,4\n", "further columns"),
        (b",,left,right\n,,1,2\n,,2,30\n,,30,4\n", "further columns"),
        (b",left,right\n0,1,2\n1,2,30\n2,30,4\n", "further columns"),
        (b"Id,Type,Source,Target\n7,a b,1,2\n8,,2,30\n9,c,30,4\n", "further columns"),
        (b'"from" "to"\n"1" 1 2\n"2" 2 30\n"3" 30 4\n', "further columns"),
        (b"1 2\n2 30\n30 30\n30 4\n", "self-loop on vertex 30"),
    ],
)
def test_what_is_dropped_gets_a_warning(text, warning):
    graph = read(text)
    assert labeled_edges_of(graph) == PATH
    assert len(graph.warnings) == 1 and warning in graph.warnings[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            b"New York,Boston\nBoston , Salt Lake City\n",
            [("New York", "Boston"), ("Boston", "Salt Lake City")],
        ),
        (b"New York\tBoston\nBoston\ta,b\n", [("New York", "Boston"), ("Boston", "a,b")]),
        (b"a\tb\nb c\nc\td\n", ["ab", "bc", "cd"]),
        (b'"a b" "5"""\n5" x\n', [("a b", '5"'), ('5"', "x")]),
        (b"from,to\na,b\n", ["ab"]),
        (b"-1 2\n2 -3\n", [(-1, 2), (2, -3)]),
        (b"caf\xe9 a\na b\n", [("café", "a"), "ab"]),
    ],
)
def test_labels_are_kept(text, expected):
    assert labeled_edges_of(read(text)) == pairs(*expected)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1 2\n2 3\n3 01\n", "'1' and '01' are two"),
        ("1.0 2.0\n2.00 3.0\n", "'2.0' and '2.00' are two"),
        ("a caf\xe9\ncafe\u0301 b\na b\n", "are two vertices"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, warning):
    graph = read(text.encode(), prefer_graph=True)
    assert graph.variables == 4 and warning in graph.warnings[0]


@pytest.mark.parametrize(
    "label",
    [
        lambda node: node,
        lambda node: 3 * node + 99_999_990 * (node % 2),
        lambda node: node * 10**15 + 7,
        lambda node: f"v{node}",
        lambda node: f"{'étiquette' * (node % 3)}{node}x",
        lambda node: (node // 10, node % 10),
    ],
)
def test_what_networkx_writes(label):
    original = networkx.relabel_nodes(networkx.gnm_random_graph(400, 900, seed=1), label)
    for settings in ({}, {"data": False, "delimiter": ","}, {"delimiter": "\t"}):
        networkx.write_edgelist(original, file := io.BytesIO(), **settings)
        graph = read(file.getvalue())
        assert (labeled_edges_of(graph), graph.warnings) == (pairs(*original.edges), ())
        assert sorted(graph.notation.names) == sorted(str(node) for node in original if original[node])


@pytest.mark.parametrize("delimiter", ",;\t")
def test_what_a_spreadsheet_writes(delimiter):
    draw = random.Random(0)
    labels = {"".join(draw.choices('ab ,;"#%{(é', k=draw.randint(1, 12))) for _ in range(60)}
    edges = [draw.sample(sorted(labels), 2) for _ in range(150)]
    writer = csv.writer(file := io.StringIO(), delimiter=delimiter, quoting=csv.QUOTE_ALL)
    writer.writerows([["Source", "Target"], *edges])
    assert labeled_edges_of(read(file.getvalue().encode())) == pairs(*edges)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (b"1 2\n2 3\n4", 3, "2 columns parted by blanks"),
        (b"a,b\nb,c\nc,\n", 3, "2 columns parted by ','"),
        (b"1,2\n2,3\n3 4\n", 3, "parted by ','"),
        (b'a,b\nb,c\n"c,d\n', 3, "quote"),
        (b"1 2\n2 3\n3 \0\n", 3, "expected one edge"),
        (b"1 2 3 4\n2 3\n", 1, "--ends"),
        (b"1 2\n2 3 4\n3 4 5 6\n", 1, "--ends"),
        (b"a b\nb c 1\nNew York Boston\n", 2, "--ends"),
        (b"New York Boston\nBoston Albany\n", 1, "--ends"),
        (b"a,b\nb,c\nDoe, Jane,c\n", 1, "--ends"),
        (b"0,1,1\n1,0,1\n1,1,0\n", 1, "adjacency matrix"),
        (b"# a\nb 0.5\nc 0.25\n", 2, "matrix"),
        (b"Ann Lee E1 {}\nBo Wu E1 {}\n", 1, "--ends"),
        (b"#REF!,2\n2,3\n3,4\n", 1, "an error of the spreadsheet"),
        (b",host,guest\n,a,b\n,b,c\n", 1, "--header"),
        (b"1,2\n#N/A,2\n3,4\n", 2, "an error of the spreadsheet"),
    ],
)
def test_damage_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text, prefer_graph=True, name="a.csv")
    assert caught.value.line == line


@pytest.mark.parametrize("text", [b"1 2\n3 4\n", b"a b\nc d\na c\n"])
def test_the_limit_counts_vertices(text, monkeypatch):
    monkeypatch.setenv("PMP_MAX_VARIABLES", "3")
    with pytest.raises(UnsupportedError, match="4 variables"):
        read(text, "edges")
