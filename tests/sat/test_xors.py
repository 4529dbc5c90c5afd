import random

import pytest

import pmp_cli
from tests.formulas import models, random_clauses


@pytest.mark.parametrize("method", ["complete", "pbp"])
def test_xor_lines_against_brute_force(method):
    counts = set()
    for seed in range(15):
        rng = random.Random(seed)
        clauses = random_clauses(rng, 6, 14)
        xors = [[rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(rng.randint(1, 5))] for _ in range(3)]
        lines = [["p cnf 6 17"], *([*c, 0] for c in clauses), *(["x", *x, 0] for x in xors)]
        graph = pmp_cli.read("".join(" ".join(map(str, line)) + "\n" for line in lines).encode())
        expected = {m for m in models(clauses, 6) if all(sum(x in m for x in xor) % 2 for xor in xors)}
        found = pmp_cli.solutions(graph, 64 if method == "complete" else 1, method, attempts=6)
        listed = {tuple(result.assignment) for result in found if result.solved}
        counts.add(bool(expected))
        assert listed == expected if method == "complete" else listed <= expected
        assert bool(listed) == bool(expected)
    assert counts == {True, False}
