"""Published files are read and lowered, or refused for the right cause."""

import pytest

from pmp_cli.errors import UnsupportedError
from pmp_cli.formats import read
from tests.model.constraints import enumeration


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("xcsp2/misc/bigleq-50.xml", {"intension": 50}),
        ("xcsp2/misc/normalized-ex5-pi.xml", {"intension": 845}),
    ],
)
def test_kinds(corpus, name, kinds):
    graph = read(corpus / name)
    assert graph.kinds == kinds
    assert not enumeration.lower(graph).contradiction


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("xcsp3/misc/ModelFile.xml.xz", "<conflict>"),
        ("xcsp2/globals/unknow.xml", "toto"),
        ("xcsp2/wcsp/8wqueens_wcsp.xml", "WCSP"),
    ],
)
def test_refusals(corpus, name, named):
    with pytest.raises(UnsupportedError, match=named):
        read(corpus / name)
