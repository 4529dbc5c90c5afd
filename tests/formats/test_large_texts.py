"""Texts that are read in pieces, by one thread or several, hold what a plain reading finds."""

import random

import numpy as np
import pytest

from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs, read, source
from pmp_cli.model import clauses as clause_model
from pmp_cli.model import edges as edge_model
from pmp_cli.process.sharing import using_threads
from pmp_cli.stopping import stop_when
from tests.formats.contents import clauses_of


@pytest.fixture(autouse=True, params=[1, 3])
def threads(request, monkeypatch):
    monkeypatch.setattr("pmp_cli.process.sharing.usable_cores", lambda: 3)
    monkeypatch.setattr(dimacs, "SLICE", 700)
    monkeypatch.setattr(source, "CHUNK", 1000)
    monkeypatch.setattr(clause_model, "CHECKED_AT_ONCE", 7)
    monkeypatch.setattr(edge_model, "CHECKED_AT_ONCE", 2)
    with using_threads(request.param):
        yield


def random_clauses(draw, digits):
    def literal():
        return draw.choice((-1, 1)) * draw.randrange(1, 2 * 10 ** draw.randrange(digits))

    return [[literal() for _ in range(draw.randint(1, 6))] for _ in range(400)]


@pytest.mark.parametrize("seed", range(24))
def test_clauses_however_they_are_spaced(seed, tmp_path):
    draw = random.Random(seed)
    clauses = random_clauses(draw, 8 if seed % 8 == 7 else 7)
    words = [str(literal) for clause in clauses for literal in (*clause, 0)]
    for _ in range(seed % 3):
        at = draw.randrange(len(words))
        words[at] = draw.choice([f"{words[at]}\nc 1 0 2\n", f"{int(words[at]):+}", f"{int(words[at]):05}"])
    header = "p cnf 20000000 400\n" * (seed % 4 > 0)
    text = header + "".join(word + draw.choice([" ", " ", " ", "\n", "\r\n", "\t ", "  "]) for word in words)
    (tmp_path / "a").write_bytes(text.rstrip().encode())
    graph = read(tmp_path / "a", "cnf")
    assert clauses_of(graph) == clauses
    assert header or graph.variables == max(abs(literal) for clause in clauses for literal in clause)


@pytest.mark.parametrize("word", ["-0", "1-2", "3x", "-", "2.5", "\0"])
def test_the_first_damage_is_named(word):
    lines = ["p cnf 9 900", *["1 -2 9 0"] * 900]
    lines[333] = lines[777] = f"1 {word} 0"
    with pytest.raises(InputError, match=r"^line 334: expected a literal"):
        read("\n".join(lines).encode())


@pytest.mark.parametrize("at", [0, 1, 500, 901])
def test_a_projection_is_found_anywhere(at):
    lines = ["p cnf 9 900", *["1 -2 9 0"] * 900]
    lines.insert(at, "c ind 3 0")
    assert read("\n".join(lines).encode()).projection.tolist() == [2]


def test_the_check_finds_every_false_clause():
    draw = random.Random(0)
    clauses = [*random_clauses(draw, 2), []]
    text = "p cnf 20 401\n" + "".join(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)
    values = np.array([draw.randrange(2) for _ in range(20)])
    false = [at for at, clause in enumerate(clauses) if all(values[abs(x) - 1] != (x > 0) for x in clause)]
    (block,) = read(text.encode()).constraints
    with stop_when(0):
        assert block.falsified(values).tolist() == false


def test_colors_that_agree_in_their_low_byte_differ():
    graph = read(b"p edge 600 3\ne 1 2\ne 2 3\ne 3 4\n")
    assert list(graph.violations([1, 257, 513, 513] + [1] * 596)) == ["edge 3 4 has color 513 at both ends"]
