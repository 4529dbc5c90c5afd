import threading

import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import read
from pmp_cli.formats.source import load
from pmp_cli.stopping import Stopped, stop_when
from tests.formats.contents import clauses_of, edges_of

COMPARED_BYTES = 100_000  # Larger files are read too, but not a second time in plain Python.


def test_formats_are_told_by_content(instances):
    names = ("example.cnf", "petersen.col", "magic-square.xml", "queens-8.xml")
    assert [read((instances / name).read_bytes()).format for name in names] == [
        "cnf",
        "col",
        "xcsp2",
        "xcsp3",
    ]


@pytest.mark.parametrize(
    ("data", "format", "cause"),
    [
        (b"", None, "is empty"),
        (b"c nothing\n", None, "holds no data"),
        (b"", "cnf", "expected a 'p cnf' line"),
        (b"", "col", "expected a 'p edge"),
        (b"\x1b[2Jhello\nthere", None, r"found '\\x1b\[2Jhello'$"),
        (b"p edge 1 0\n", "cnf", "expected 'p cnf"),
        (b"p cnf 1 0\n", "col", "expected 'p edge"),
        (b"p cnf 1 0\n", "sat", "must be one of"),
    ],
)
def test_what_is_not_an_instance(data, format, cause):
    with pytest.raises(InputError, match=cause):
        read(data, format)


@pytest.mark.parametrize("format", ["cnf", "col"])
def test_reading_can_be_canceled(format):
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Stopped), stop_when(cancel=cancel):
        read(b"c\n", format)


def data_lines(path):
    rows = (line.split() for line in load(path).split(b"\n%")[0].splitlines())
    return [row for row in rows if row and row[0][:1] not in b"cp"]


def test_corpus_formulas_agree_with_a_plain_reading(corpus):
    refused = set()
    for path in corpus.glob("cnf/*/*"):
        try:
            graph = read(path)
        except InputError:
            refused.add(path.name[:14])
            continue
        assert bool(graph.warnings) == (path.parent.name == "pret"), path
        if path.stat().st_size > COMPARED_BYTES:
            continue
        numbers = [int(word) for row in data_lines(path) for word in row]
        ours = [literal for clause in clauses_of(graph) for literal in (*clause, 0)]
        assert numbers == ours + [0] * (path.parent.name == "pret"), path
    assert refused == {"dubois100.cnf", "unif-k3-r4.267"}


def test_corpus_graphs_agree_with_a_plain_reading(corpus):
    for path in [*corpus.glob("col/*.col"), *corpus.glob("col/variants/*")]:
        if path.name == "myciel2.col":
            assert edges_of(read(path)) == [(1, 2), (1, 4), (2, 3), (3, 5), (4, 5)]
            continue
        graph, shift = read(path, relaxed=path.name.startswith("GEOM")), path.name == "wap05.col"
        if path.stat().st_size > COMPARED_BYTES and not shift:
            continue
        pairs = ((int(row[1]) + shift, int(row[2]) + shift) for row in data_lines(path) if row[0] == b"e")
        assert edges_of(graph) == sorted({(min(a, b), max(a, b)) for a, b in pairs if a != b}), path


def test_corpus_bitmaps_equal_their_text_forms(corpus):
    twins = [
        (path, twin) for path in corpus.glob("col/binary/*") for twin in corpus.glob(f"col/**/{path.stem}")
    ]
    assert twins
    for path, twin in twins:
        assert edges_of(read(path, relaxed=True)) == edges_of(read(twin, relaxed=True)), path
