"""What R, pandas and NumPy write is read as the graph that was written, or it is refused."""

import io
import itertools

import networkx
import numpy as np
import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import read
from tests.formats.contents import labeled_edges_of

TRIANGLE = [(11, 12), (12, 13), (11, 13)]
NAMES = [("Ann Lee", "Bo"), ("Bo", "Cy"), ("Cy", "Ann Lee")]
GRAPHS = {
    "triangle": TRIANGLE,
    "from 0": [(0, 2), (1, 2), (0, 3), (2, 3)],
    "from 1": [(1, 2), (2, 3), (3, 1)],
    "bipartite": [(20, 31), (21, 31), (20, 32), (22, 30)],
    "words": [("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann"), ("Cy", "Di")],
    "long": list(networkx.gnm_random_graph(90, 210, seed=1).edges)[::-1],
}


def pairs(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def outcome(text, **settings):
    """The edges, or None for a refusal."""
    try:
        return labeled_edges_of(read(text.encode(), **{"prefer_graph": True} | settings))
    except InputError:
        return None


# As R 4.2 wrote them.
@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('"V1" "V2"\n"1" 11 12\n"2" 12 13\n"3" 11 13\n', TRIANGLE),  # write.table
        ('"V1"\t"V2"\n"1"\t11\t12\n"2"\t12\t13\n"3"\t11\t13\n', TRIANGLE),
        ("V1 V2\n1 11 12\n2 12 13\n3 11 13\n", TRIANGLE),  # quote=FALSE
        ('"1" 11 12\n"2" 12 13\n"3" 11 13\n', TRIANGLE),  # col.names=FALSE
        ('"V1" "V2"\n11 12\n12 13\n11 13\n', TRIANGLE),  # row.names=FALSE
        ('"";"V1";"V2"\n"1";11;12\n"2";12;13\n"3";11;13\n', TRIANGLE),  # write.csv2
        ("     [,1] [,2]\n[1,]   11   12\n[2,]   12   13\n[3,]   11   13\n", TRIANGLE),  # print
        ('"from" "to"\n"1" 11 12\n"3" 12 13\n"4" 11 13\n', TRIANGLE),  # Some of a frame's rows.
        ('"a" "b" "w"\n"4" 11 12 0.5\n"2" 12 13 1\n"9" 11 13 2\n', TRIANGLE),
        ('"","row","col"\n"b",12,11\n"c",13,11\n"c",13,12\n', TRIANGLE),  # which(arr.ind=TRUE)
        ('"a" "b"\n"1" "Ann Lee" "Bo"\n"2" "Bo" "Cy"\n"3" "Cy" "Ann Lee"\n', NAMES),
        ('"V1","V2"\n"Ann Lee","Bo"\n"Bo","Cy"\n"Cy","Ann Lee"\n', NAMES),
        ('"from" "to"\n"1" 7 100000\n"2" 1e+05 8\n"3" 7 8\n', [(7, 100000), (8, 100000), (7, 8)]),
    ],
)
def test_what_r_writes(text, edges):
    assert labeled_edges_of(read(text.encode())) == pairs(edges)


@pytest.mark.parametrize(
    "text",
    [
        '"V1" "V2" "V3"\n"1" 0 1 1\n"2" 1 0 1\n"3" 1 1 0\n',
        '"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,1\n"3",1,1,0\n',
        '"V1" "V2" "V3"\n0 1 1\n1 0 1\n1 1 0\n',
        '"1" 0 1 1\n"2" 1 0 1\n"3" 1 1 0\n',
        '"a" "b" "c"\n"a" 0 2.5 2.5\n"b" 2.5 0 2.5\n"c" 2.5 2.5 0\n',
        '"";"a";"b";"c"\n"a";0;2,5;2,5\n"b";2,5;0;2,5\n"c";2,5;2,5;0\n',
        "     [,1] [,2] [,3]\n[1,]    0    1    1\n[2,]    1    0    1\n[3,]    1    1    0\n",
        "FALSE TRUE TRUE\nTRUE FALSE TRUE\nTRUE TRUE FALSE\n",
    ],
)
def test_matrices_that_r_writes(text):
    with pytest.raises(InputError, match="--ends"):
        read(text.encode(), name="a.csv")


@pytest.mark.parametrize(
    ("text", "option", "settings", "edges"),
    [
        ("0,11,12\n1,12,13\n2,11,13\n", "--ends", {"ends": "2,3"}, TRIANGLE),
        ("1,2,1\n2,3,1\n3,1,1\n", "--ends", {"ends": (1, 2)}, GRAPHS["from 1"]),
        ("id,a,b\n1,11,12\n2,12,13\n3,11,13\n", "--ends", {"ends": "a,b"}, TRIANGLE),
        ("from to\n1 11 12\n3 12 13\n4 11 13\n", "--ends", {"ends": "2,3"}, TRIANGLE),
        ('"row" "col"\n"b" 12 11\n"c" 13 11\n"c" 13 12\n', "--ends", {"ends": "2,3"}, TRIANGLE),
        ('"1" "a" "b"\n"2" "b" "c"\n"3" "c" "a"\n', "--ends", {"ends": "2,3"}, ["ab", "bc", "ca"]),
        ("a,likes,b\nb,likes,c\nc,knows,a\n", "--ends", {"ends": "1,3"}, ["ab", "bc", "ca"]),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "--ends", {"ends": "1,2"}, ["01", "20", "30"]),
        ("1 2 3\n2 3\n", "--ends", {"ends": "1,2"}, ["12", "23"]),
        ("1 2 3 4\n2 3 4 1\n", "--ends", {"ends": "1,2"}, ["12", "23"]),
        ("0 2 3\n2 0 4\n3 4 0\n", "--ends", {"ends": "1,2"}, ["02", "34"]),
        (
            "fr,France,de,Germany\nde,Germany,pl,Poland\n",
            "--ends",
            {"ends": "1,3"},
            [("fr", "de"), ("de", "pl")],
        ),
        ("0,1\n1,2\n2,3\n3,0\n0,2\n", "--header", {"header": True}, ["12", "23", "30", "02"]),
        ("0,1\n1,2\n2,0\n", "--no-header", {"header": False}, ["01", "12", "20"]),
        ("host,guest\na,b\nb,c\nc,a\n", "--header", {"header": True}, ["ab", "bc", "ca"]),
        ("u v\nw x\nx y\n", "--no-header", {"header": False}, ["uv", "wx", "xy"]),
        ("to from\nfrom x\n", "--no-header", {"header": False}, [("to", "from"), ("from", "x")]),
        ("# A path\n4 3\n1 2\n2 3\n1 4\n", "--header", {"header": True}, ["12", "23", "14"]),
        ("a,b,x;y\nb,c,x;z\nc,a,y;z\n", "--delimiter", {"delimiter": ","}, ["ab", "bc", "ca"]),
        ("from,to\na,#b\n#b,c\nc,a\n", "--input-format edges", {"format": "edges"}, [("a", "#b"), "ca"]),
        ('"from","to"\n1,NA\n2,1\n', "--input-format edges", {"format": "edges"}, [(1, "NA"), (1, 2)]),
    ],
)
def test_the_option_settles_what_the_content_cannot(text, option, settings, edges):
    with pytest.raises(InputError, match=option):
        read(text.encode(), name="a.csv")
    assert outcome(text, **settings) == pairs(edges)


@pytest.mark.parametrize(
    ("text", "vertices", "edges"),
    [
        ("5 3\n1 2 1\n2 3 -1\n1 3 1\n", "12345", ["12", "23", "13"]),
        ("5 5\n1 2\n1 4\n2 3\n3 5\n4 5\n", "12345", ["12", "14", "23", "35", "45"]),
        ("6 2\n0 1\n1 2\n", "012345", ["01", "12"]),
    ],
)
def test_a_first_line_of_counts_is_a_header(text, vertices, edges):
    graph = read(text.encode())
    assert (list(graph.notation.names), labeled_edges_of(graph)) == (list(vertices), pairs(edges))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("0 1 5\n1 2 3\n2 0 4\n", [(0, 1), (1, 2), (2, 0)]),
        ("0 1 2\n1 2 7\n2 3 1\n3 4 9\n", [(0, 1), (1, 2), (2, 3), (3, 4)]),
        ("a,a,x\n", []),
        ("source target\n1 2 0.5\n2 3 0.5\n", [(1, 2), (2, 3)]),
        ("source target\n1 2 5\n1 3 7\n", [(1, 2), (1, 3)]),
        ("u,v,weight\n0,1,2\n1,2,3\n2,0,1\n", [(0, 1), (1, 2), (2, 0)]),
        ("weight,u,v\n5,1,2\n5,2,3\n", [(1, 2), (2, 3)]),
        ("who,whom,times\nAnn,Bo,1\nBo,Cy,2\n", [("Ann", "Bo"), ("Bo", "Cy")]),
        ("Source Id\tTarget Id\tWeight\n1\t2\t5\n2\t3\t6\n", [(1, 2), (2, 3)]),
        ("Source Id Target Id Weight\n1 2 5\n1 3 6\n2 3 6\n", [(1, 2), (1, 3), (2, 3)]),
        ("1 2 1 8842755\n2 3 -1 771270060\n1 3 1 5\n", [(1, 2), (2, 3), (1, 3)]),
        ("NA,ZA\nZA,BW\n", [("NA", "ZA"), ("ZA", "BW")]),
        ("a,b,red\nb,c,blue\n", ["ab", "bc"]),
    ],
)
def test_tables_that_the_content_decides(text, edges):
    assert labeled_edges_of(read(text.encode())) == pairs(edges)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("source,target\nAnna,Bob\nBob,Carl\ncarl,Anna\n", "'Carl' and 'carl' are two vertices"),
        ("Anna,Bob\nBob,Carl  Li\nCarl Li,Anna\n", "are two vertices"),
    ],
)
def test_a_likely_slip_among_words_gets_a_warning(text, warning):
    (given,) = read(text.encode()).warnings
    assert warning in given


@pytest.mark.parametrize("edges", GRAPHS.values(), ids=GRAPHS)
@pytest.mark.parametrize("headings", [("source", "target"), ("V1", "V2")])
def test_edges_that_pandas_writes(edges, headings):
    pandas = pytest.importorskip("pandas")
    plain = pandas.DataFrame(edges, columns=headings)
    frames = [plain, plain[::-1], plain.assign(weight=0.5), plain.assign(weight=plain.index + 50)]
    for frame, separator, index in itertools.product(frames, ",\t ", (True, False)):
        assert outcome(text := frame.to_csv(sep=separator, index=index)) == pairs(edges), text
    for frame in frames:
        assert outcome(text := frame.to_string()) == pairs(edges), text
        assert outcome(text := frame.reset_index().to_csv()) == pairs(edges), text
        assert outcome(text := frame.to_csv(index_label=False)) in (pairs(edges), None), text
    assert outcome(plain.to_csv(header=False, index=False)) == pairs(edges)
    assert outcome(plain.to_csv(header=False)) in (pairs(edges), None)
    assert outcome(pandas.DataFrame(edges).to_csv()) == pairs(edges)
    assert outcome(pandas.DataFrame(edges).to_csv(sep="\t")) == pairs(edges)


def test_a_column_of_floats_beside_one_of_integers():
    frame = pytest.importorskip("pandas").DataFrame(TRIANGLE, columns=["source", "target"])
    assert outcome(frame.astype({"target": float}).to_csv()) == pairs(TRIANGLE)


def matrices():
    for size, weighted in itertools.product((3, 4, 7, 20, 210), (False, True)):
        draw = np.random.default_rng(size)
        upper = np.triu(draw.random((size, size)) < 0.7, 1) * draw.integers(1, 2 + 8 * weighted, (size, size))
        yield upper + upper.T
        if size < 100:
            yield from (upper, (upper + upper.T) / 4, upper + upper.T + np.eye(size, dtype=int))


def test_matrices_that_numpy_writes_are_refused():
    for matrix in matrices():
        for spelling, delimiter in [("%.18e", " "), ("%g", ","), ("%.2f", "\t")][
            : 1 if len(matrix) > 99 else 3
        ]:
            np.savetxt(file := io.StringIO(), matrix, spelling, delimiter)
            assert outcome(file.getvalue()) is None, file.getvalue()[:300]


def test_matrices_that_pandas_writes_are_refused():
    pandas = pytest.importorskip("pandas")
    for matrix in (matrix for matrix in matrices() if len(matrix) < 100):
        names = [f"n{vertex}" for vertex in range(len(matrix))]
        frames = (
            pandas.DataFrame(matrix),
            pandas.DataFrame(matrix, names, names),
            pandas.DataFrame(matrix > 0),
        )
        for frame, index, header in itertools.product(frames, (True, False), (True, False)):
            assert outcome(text := frame.to_csv(index=index, header=header), name="a.csv") is None, text[:300]


@pytest.mark.parametrize("name", ["triangle", "from 0", "bipartite", "long"])
def test_edges_that_numpy_writes(name):
    edges = np.array(GRAPHS[name])
    np.savetxt(file := io.StringIO(), edges)
    assert {frozenset(str(int(float(end))) for end in edge) for edge in outcome(file.getvalue())} == pairs(
        edges
    )
    np.savetxt(file := io.StringIO(), edges, "%d", ",", header="a,b")
    assert outcome(file.getvalue()) == pairs(edges)
    np.savetxt(file := io.StringIO(), edges.T, "%d")
    assert outcome(file.getvalue()) is None


def test_weighted_edges_that_networkx_writes():
    for seed in range(40):
        graph = networkx.gnm_random_graph(4 + seed % 9, 5 + seed, seed=seed)
        weights = np.random.default_rng(seed).integers(1, 6, len(graph.edges)).tolist()
        networkx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
        networkx.write_weighted_edgelist(graph, file := io.BytesIO())
        assert outcome(file.getvalue().decode()) == pairs(graph.edges)


def test_what_rustworkx_writes(tmp_path):
    graph = pytest.importorskip("rustworkx").undirected_gnm_random_graph(12, 30, seed=1)
    for settings in ({}, {"deliminator": ","}, {"weight_fn": lambda _: "2.5"}):
        graph.write_edge_list(str(tmp_path / "graph"), **settings)
        assert labeled_edges_of(read(tmp_path / "graph")) == pairs(graph.edge_list())
