"""Counts, marginals and samples against brute force, by each exact route."""

import itertools
import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import pmp_cli
from pmp_cli.counting import exact
from pmp_cli.driver import inference
from tests import small_problems

KINDS = [small_problems.cnf, small_problems.col, small_problems.xcsp3]


@pytest.fixture(params=["junction-tree", "components", "listing"])
def route(request, retune):
    if request.param == "components":
        retune(exact, narrow_entries=-1, narrow_entries_a_variable=0)
    elif request.param == "listing":
        retune(inference, most_literals=-1, listing_seconds=60)
    return request.param


@pytest.mark.parametrize("kind", KINDS)
def test_counts_and_marginals(kind, route):
    for seed in range(20 if route == "listing" else 100):
        text, colors, solutions = kind(random.Random(seed))
        graph = pmp_cli.read(text.encode())
        count = pmp_cli.count(graph, "exact", colors=colors)
        assert (count.count, count.exact) == (len(solutions), True), text
        if not solutions:
            with pytest.raises(pmp_cli.Refuted):
                pmp_cli.marginals(graph, colors=colors)
            continue
        found = pmp_cli.marginals(graph, "exact", colors=colors)
        assert found.exact and found.method == count.method == route
        for variable, shares in enumerate(found.marginals.values()):
            seen = Counter(str(graph.notation.value(variable, solution[variable])) for solution in solutions)
            expected = {value: times / len(solutions) for value, times in seen.items()}
            assert {value: share for value, share in shares.items() if share} == pytest.approx(expected), text


@pytest.mark.parametrize("kind", KINDS)
def test_samples_are_uniform(kind, retune):
    odds = []
    for seed in range(40):
        if seed == 20:
            retune(exact, narrow_entries=-1, narrow_entries_a_variable=0)
        text, colors, solutions = kind(random.Random(seed))
        if 1 < len(solutions) < 200:
            results = list(pmp_cli.sample(text.encode(), 30 * len(solutions), colors=colors, seed=seed))
            seen = Counter(tuple(result.values.tolist()) for result in results)
            assert set(seen) == solutions and all(result.uniform for result in results)
            odds.append(chisquare(list(seen.values())).pvalue)
    assert len(odds) > 10 and min(odds) > 1e-4 and np.median(odds) > 0.2


def test_projections_and_xors(route):
    for seed in range(20 if route == "listing" else 100):
        rng = random.Random(seed)
        text, _, solutions = small_problems.cnf(rng)
        header, clauses = text.split("\n", 1)
        variables, declared = map(int, header.split()[2:])
        shown, xor = (rng.sample(range(variables), rng.randint(1, variables)) for _ in range(2))
        words = [" ".join(str(variable + 1) for variable in some) for some in (shown, xor)]
        text = f"p cnf {variables} {declared + 1}\nc p show {words[0]} 0\n{clauses}x{words[1]} 0\n".encode()
        odd = [solution for solution in solutions if sum(solution[at] for at in xor) % 2]
        projections = {tuple(solution[at] for at in shown) for solution in odd}
        assert pmp_cli.count(text, "exact").count == len(projections), text
        if 0 < len(projections) < 10 and route != "listing":
            drawn = {tuple(result.values[shown].tolist()) for result in pmp_cli.sample(text, 200)}
            assert drawn == projections


def test_both_ways_to_split_agree_on_larger_formulas(retune):
    rng = random.Random(1)
    formulas = [
        [
            [rng.choice([-1, 1]) * (at + step) for step in rng.sample(range(1, 9), 3)]
            for at in range(60)
            for _ in "ab"
        ]
        for _ in range(10)
    ]
    narrow = [pmp_cli.count(formula) for formula in formulas]
    retune(exact, narrow_entries=-1, narrow_entries_a_variable=0)
    assert [count.count for count in narrow] == [pmp_cli.count(formula).count for formula in formulas]
    assert {count.method for count in narrow} == {"junction-tree"}


@pytest.mark.parametrize("colors", [3, 10])
def test_counts_of_any_size(colors):
    vertices = 20_000 if colors == 3 else 300
    path, cycle = (pmp_cli.count(make(vertices), colors=colors) for make in (nx.path_graph, nx.cycle_graph))
    assert path.count == colors * (colors - 1) ** (vertices - 1)
    assert cycle.count == (colors - 1) ** vertices + colors - 1
    assert cycle.log10 == pytest.approx(vertices * math.log10(colors - 1)) and "log10" in repr(cycle)


def test_known_counts():
    names = [f"x[{at}]" for at in range(7)]
    diagonals = ("".join(f" {sign}({name},{at})" for at, name in enumerate(names)) for sign in ("add", "sub"))
    model = '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[7]">0..6</array></variables>'

    def count(constraints):
        return pmp_cli.count(f"{model}<constraints>{constraints}</constraints></instance>".encode()).count

    assert count("".join(f"<allDifferent>{terms}</allDifferent>" for terms in ("x[]", *diagonals))) == 40
    assert count("<allDifferent>x[]</allDifferent><circuit>x[]</circuit>") == sum(
        math.comb(7, size) * math.factorial(size - 1) for size in range(2, 8)
    )
    sums = Counter(map(sum, itertools.product(range(7), repeat=7)))
    assert count("<sum><list>x[]</list><condition>(eq,17)</condition></sum>") == sums[17]
    assert pmp_cli.count(nx.petersen_graph(), problem="independent-set").count == 76
    assert pmp_cli.count(b"p cnf 0 0\n").count == len(list(pmp_cli.sample(b"p cnf 0 0\n"))) == 1
    assert pmp_cli.count(b"p wcnf 2 2 9\n9 1 2 0\n1 -1 0\n").count == 3
