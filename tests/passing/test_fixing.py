from dataclasses import replace

import numpy as np
import pytest

import pmp_cli
from pmp_cli.experiments.generators import random_graph, random_ksat
from pmp_cli.passing import fixing, layout
from pmp_cli.passing.vector import VectorEngine
from pmp_cli.portfolio.engines import Order
from pmp_cli.sat.stream import StreamEngine

FAMILIES = {
    "clauses": lambda: random_ksat(3, 16_000, 4.18, 1),
    "colors": lambda: random_graph(20_000, 4.55, 1).with_colors(3),
    "stream": lambda: random_ksat(5, 8000, 19.5, 1),
}


@pytest.fixture(autouse=True)
def fixes(monkeypatch):
    """The doubt of each call of `fix`, where any dense formula is streamed."""
    monkeypatch.setattr("pmp_cli.sat.backend.STREAMED_CLAUSES", 0)
    monkeypatch.setenv("PMP_MAX_ENCODING_SIZE", "0")
    monkeypatch.setattr("pmp_cli.passing.vector.SHRINKING_VARIABLES", 10_000)
    seen = []
    for kind in VectorEngine, StreamEngine:

        def spy(engine, certainty, fix=kind.fix):
            seen.append(certainty.doubt)
            fix(engine, certainty)

        monkeypatch.setattr(kind, "fix", spy)
    return seen


@pytest.mark.parametrize("family", FAMILIES)
def test_auto_fixes_variables_and_neither_slices_nor_threads_change_its_answer(
    family, fixes, monkeypatch, retune, short_spans
):
    graph, options = FAMILIES[family](), {"iterations": 100, "only": ["psp"]}
    plain = pmp_cli.solve(graph, **options)
    assert plain.solved and plain.stage.startswith("psp") and len(fixes) > 1
    monkeypatch.setattr("pmp_cli.portfolio.run.SLICE_WORK", 2_000_000)
    retune(layout, staged_literals=0)
    watched = pmp_cli.solve(graph, jobs=2, trace=True, **options)
    assert (plain.values == watched.values).all()
    climb = watched.trace[-1].polarization[20:-15]  # Of the whole problem, so it does not fall at a stop.
    assert np.diff(climb).min() > -0.015 and climb[-1] > 0.9


@pytest.mark.parametrize("options", [{"method": "psp"}, {"anneal": "linear"}])
def test_the_papers_sweeps_fix_nothing(options, fixes):
    pmp_cli.solve(FAMILIES["clauses"](), iterations=50, attempts=2, **options)
    assert not fixes


def test_fixing_ends_once_it_has_gone_too_far(fixes, monkeypatch):
    monkeypatch.setitem(fixing.BY_ORDER, Order.VARIABLES, replace(fixing.BY_VARIABLES, doubt=0.2))
    result = pmp_cli.solve(
        FAMILIES["clauses"](), iterations=100, growth=1, attempts=30, only=["psp"], trace=True
    )
    lengths = [len(trace.gamma) for trace in result.trace]  # An attempt that fixes is longer than T.
    assert result.solved and fixes and lengths[0] == 120 and lengths[-1] <= 100
