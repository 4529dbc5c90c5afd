import io

import numpy as np
import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import read
from tests.formats.contents import contents

BANNER = b"%%MatrixMarket matrix coordinate pattern symmetric\n"


@pytest.mark.parametrize(
    "text",
    [
        BANNER + b"% 9 9 9\n4 4 2\n2 1\n3 2\n",
        b"\r\n%matrixmarket MATRIX Coordinate Pattern General\r\n\r\n 4\t4 3\r\n 1 2\r\n% c\r\n2 1\r\n2 3",
    ],
)
def test_ordinary_forms_read_without_a_word(text):
    graph = read(text)
    assert (graph.format, contents(graph), graph.warnings) == ("mtx", (4, [(1, 2), (2, 3)]), ())


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize(
    ("symmetry", "scale"), [("general", 1), ("symmetric", 1e-9), ("skew-symmetric", 1.5), ("hermitian", 1j)]
)
def test_what_scipy_writes(symmetry, scale, dense):
    scipy = pytest.importorskip("scipy")
    matrix = scale * (np.random.default_rng(0).random((30, 30)) < 0.1)
    if symmetry != "general":
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).conj().T * (-1 if "skew" in symmetry else 1)
    scipy.io.mmwrite(
        file := io.BytesIO(), matrix if dense else scipy.sparse.coo_array(matrix), symmetry=symmetry
    )
    edges = sorted({(min(a, b) + 1, max(a, b) + 1) for a, b in np.argwhere(matrix).tolist() if a != b})
    assert contents(read(file.getvalue())) == (30, edges)


def test_exponents_as_fortran_writes_them():
    graph = read(b"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1.0D+00\n0.d0\n-0.25-100\n")
    assert contents(graph) == (3, [(1, 2), (2, 3)])


def test_values_and_the_diagonal_are_dropped_with_warnings():
    graph = read(b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 4.0\n1 2 0\n")
    assert contents(graph) == (2, [(1, 2)])
    assert "whatever its value" in graph.warnings[0] and "self-loop on vertex 1" in graph.warnings[1]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (BANNER + b"3 4 1\n1 2\n", 2, "not square"),
        (BANNER + b"3 3\n1 2\n", 2, "ROWS COLUMNS ENTRIES"),
        (BANNER + b"3 3 2\n1 2\n", 3, "only 1.*--relaxed"),
        (BANNER + b"3 3 2\n1 2\n3\n", 4, "expected 'ROW COLUMN"),
        *(
            (BANNER + b"3 3 2\n1 2\n1 %s\n" % word, 4, "from 1 to 3")
            for word in (b"0", b"4", b"x", b"9" * 12)
        ),
        (b"%%MatrixMarket matrix sparse real general\n1 1 0\n", 1, "expected '%%MatrixMarket"),
        (b"%%MatrixMarket matrix array real general\n2 2\n1\n0\n1\n", 5, "takes 4 numbers"),
        (b"%%MatrixMarket matrix array real general\n2 2\n1\n0\nx\n1\n", 5, "expected a number"),
    ],
)
def test_damage_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.line == line
