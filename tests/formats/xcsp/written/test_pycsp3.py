"""What PyCSP3 writes has exactly the solutions of the model that it was given, in the check and when lowered.

PMP_PYCSP3_SEEDS=N tries N models of each form in each arrangement, instead of a sample.
"""

import importlib.util
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from pmp_cli.errors import UnsupportedError
from pmp_cli.formats import read
from pmp_cli.model.expressions.tree import variables_of
from tests.formats.xcsp.written.forms import FORMS
from tests.formats.xcsp.written.models import arrangements, model
from tests.intervals import assert_interval_solutions, stretched, widened
from tests.model.constraints import enumeration

SEEDS = int(os.environ.get("PMP_PYCSP3_SEEDS", "0"))

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("pycsp3"), reason="needs pycsp3")


def cases(name):
    ways = arrangements(name)
    if SEEDS:
        return [(way, seed) for way in ways for seed in range(SEEDS)]
    others = [way for way in ways if way != "list"]
    return [("list", 0), (others[list(FORMS).index(name) % len(others)], 0)]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """For each form, the models that PyCSP3 could write, each with its file."""
    folder = tmp_path_factory.mktemp("pycsp3")
    models = {name: {} for name in FORMS}
    for name, files in models.items():
        for way, seed in cases(name):
            path = folder / f"{name}-{way}-{seed}.xml"
            files[path] = model(name, way, seed)
            path.with_suffix(".py").write_text(files[path].source)
    subprocess.run([sys.executable, Path(__file__).with_name("writer.py"), folder], check=True, cwd=folder)
    return {name: {path: m for path, m in files.items() if path.exists()} for name, files in models.items()}


def checked_solutions(graph):
    """Each constraint is checked as soon as its variables have values, as PyCSP3 may add several."""
    lasts = [max(v for term in c.subjects() for v in (0, *variables_of(term))) for c in graph.constraints]
    found = [()]
    for index in range(graph.variables):
        due = [c for c, last in zip(graph.constraints, lasts, strict=True) if last == index]
        found = [(*start, value) for start in found for value in graph.domains[index].tolist()]
        found = [x for x in found if not any(any(c.violations(np.array(x), graph.notation)) for c in due)]
    return found


def assert_agreement(path, expected):
    """Return whether it was also tried with large offsets and steps."""
    graph = read(path)

    def spelled(x):
        return tuple(graph.notation.value(index, x[index]) for index in range(expected.variables))

    checked = checked_solutions(graph)
    costs = {spelled(x): graph.objective and graph.objective.cost(np.array(x)) for x in checked}
    assert costs == expected.solutions, path
    assert enumeration.lowered_solutions(graph) == checked, path
    for variant in range(3):
        assert_interval_solutions(graph, checked, variant)
    with suppress(UnsupportedError):  # Products and powers of such numbers overflow.
        assert_interval_solutions(widened(graph), checked, 1, graph.variables)
        if "symbolic" not in path.name:
            assert_interval_solutions(far := stretched(graph), checked_solutions(far), 1)
        return True
    return False


@pytest.mark.parametrize("name", FORMS)
def test_a_file_means_what_its_model_does(name, written):
    assert 2 * len(written[name]) >= len(cases(name))
    scaled = [assert_agreement(path, expected) for path, expected in written[name].items()]
    assert any(scaled)


def test_the_models_are_telling_and_varied(written):
    models = [each for files in written.values() for each in files.values()]
    assert sum(0 < len(each.solutions) < each.assignments for each in models) > len(models) / 2
    texts = [path.read_text() for files in written.values() for path in files]
    assert sum("<group" in text for text in texts) > len(texts) / 8
    for mark in ("<slide", "%...", "<or>", "hybrid", "reifiedBy", "<objectives"):
        assert any(mark in text for text in texts), mark
