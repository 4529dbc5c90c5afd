import pytest

from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.formats import read
from tests.cli.processes import only_error, pmp
from tests.formats.contents import contents


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("ksat -k 4 -n 30 --alpha 9.5 --seed 7 --planted", random_ksat(4, 30, 9.5, 7, planted=True)),
        ("coloring -n 30 --alpha 4.5 --seed 7 --planted 3", random_graph(30, 4.5, 7, planted=3)),
    ],
)
def test_the_output_is_the_instance_and_says_how_to_make_it(arguments, expected):
    text = pmp("generate", *arguments.split()).stdout
    assert text.startswith(f"c pmp generate {arguments}\n")
    assert contents(read(text.encode())) == contents(expected)


def test_a_refusal_leaves_the_output_file_alone(tmp_path):
    path = tmp_path / "graph.col"
    assert pmp("generate", "coloring", "-n", 3, "--alpha", 2, "-o", path).returncode == 0
    assert "3 vertices allow 3" in only_error(pmp("generate", "coloring", "-n", 3, "--alpha", 5, "-o", path))
    assert contents(read(path)) == (3, [(1, 2), (1, 3), (2, 3)])
