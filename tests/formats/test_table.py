import subprocess
import sys

import numpy as np
import pytest

from pmp_cli.answers.reading import read_claims, values_of
from pmp_cli.formats import FORMATS, read
from pmp_cli.formats.table import format_of, value_lines
from tests.cli.processes import environment

# For each row, an instance of three variables that may take the values 1, 1 and 1.
SAMPLES = {
    "cnf": b"p cnf 3 0\n",
    "wcnf": b"h 3 0\n",
    "col": b"p edge 3 0\n",
    "edges": b"a b\nb c\n",
    "mtx": b"%%MatrixMarket matrix coordinate pattern general\n3 3 0\n",
    "graph6": b"Bw\n",
    "qubo": b"p qubo 0 3 0 0\n",
    "xcsp": b'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]">0 1</array></variables>'
    b"<constraints/></instance>",
}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("competition", [False, True])
def test_each_row_tells_its_files_and_reads_its_own_answers(name, competition):
    graph = read(SAMPLES[name])
    assert format_of(graph.notation) is FORMATS[name]
    (claim,) = read_claims(value_lines(np.ones(3, np.int64), graph.notation, competition, cost=0))
    assert values_of(claim, graph).tolist() == [1, 1, 1]


def test_a_formula_loads_no_other_reader():
    code = "import sys, pmp_cli; pmp_cli.read(b'p cnf 1 0'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True).split()
    assert [name for name, row in FORMATS.items() if f"pmp_cli.formats.{row.reader}" in loaded] == ["cnf"]
