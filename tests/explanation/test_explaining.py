"""Each explanation has no solution, and has one without any of its members: by brute force."""

import random
import threading
from itertools import combinations, product

import networkx
import numpy as np
import pytest

import pmp_cli
from pmp_cli.explanation import oracle
from pmp_cli.explanation.constraints import ConstraintParts
from tests.conftest import INSTALLED

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.fixture(params=["selectors", "reloading", "auto"])
def route(request, monkeypatch):
    """Each way of deciding a subset."""
    if request.param == "reloading":
        monkeypatch.setattr(oracle.Tuning, "least_reloaded", 0)
    elif request.param == "auto":
        monkeypatch.setattr(oracle.Oracle, "_select", lambda *_: (None, None))
    return request.param


def check(found, truths):
    """`truths` is [constraint, assignment], and `found` names its rows. Return whether there was a set."""
    truths = np.array(truths, bool)
    if truths.all(axis=0).any():
        assert found.status == "satisfiable" and not found.constraints
        return False
    assert found.status == "unsatisfiable" and found.minimal and found.total == len(truths)
    rows = [m.number - 1 if m.kind != "xor" else -m.number for m in found.constraints]
    assert len(set(rows)) == len(rows)
    broken = ~truths[rows]
    assert broken.any(axis=0).all()
    assert broken[:, broken.sum(axis=0) == 1].any(axis=1).all()
    return True


def random_formula(rng, variables=6):
    def row(lengths):
        return [rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(rng.choice(lengths))]

    clauses = [row((1, 2, 2, 2, 3, 3, 3, 3, 3)) for _ in range(rng.randint(15, 30))]
    xors = [row((2, 3, 5)) for _ in range(rng.choice((0, 4)))]
    lines = [" ".join(map(str, [*c, 0])) for c in clauses] + [" ".join(map(str, ["x", *x, 0])) for x in xors]
    points = np.array(list(product((False, True), repeat=variables)))
    counts = [
        sum(points[:, abs(literal) - 1] == (literal > 0) for literal in r) for r in clauses + xors[::-1]
    ]
    truths = [count > 0 if at < len(clauses) else count % 2 for at, count in enumerate(counts)]
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""]).encode(), truths


def test_formulas(route):
    formulas = [random_formula(random.Random(seed)) for seed in range(12)]
    assert sum(check(pmp_cli.explain(text), truths) for text, truths in formulas) >= 3


def test_each_library(library):
    formulas = [random_formula(random.Random(seed)) for seed in range(20, 25)]
    assert sum(check(pmp_cli.explain(text), truths) for text, truths in formulas) >= 3


def colorable(edges, vertices, lists):
    choices = (dict(zip(vertices, colors, strict=True)) for colors in product(*map(lists.get, vertices)))
    inside = [(a, b) for a, b in edges if a in vertices and b in vertices]
    return any(all(color[a] != color[b] for a, b in inside) for color in choices)


def test_graphs(route):
    sizes = set()
    for seed in range(10):
        rng, colors = random.Random(seed), 2 + seed % 2
        edges = rng.sample(list(combinations(range(8), 2)), 15 if colors == 3 else 9)
        own = {v: rng.sample(range(1, 5), 2) for v in range(8) if seed % 3 == 0 and rng.random() < 0.4}
        lists = {v: [c for c in own.get(v, range(1, 5)) if c <= colors] for v in range(8)}
        found = pmp_cli.explain(pmp_cli.from_edges(edges, 8, own), colors=colors)
        members = [member.label for member in found.constraints]
        assert (found.status == "satisfiable") == colorable(edges, range(8), lists)
        if found.status != "satisfiable":
            assert found.minimal and not colorable(edges, members, lists)
            assert all(colorable(edges, fewer, lists) for fewer in combinations(members, len(members) - 1))
            sizes.add(len(members) - colors)
    assert max(sizes) > 1  # Not only cliques.


def random_constraint(rng):
    """As XCSP3, and as a function of the values."""
    (i, j, k), n = rng.sample(range(4), 3), rng.randint(0, 2)
    a, b, c = (f"x[{at}]" for at in (i, j, k))
    pairs = rng.sample(list(product(range(3), repeat=2)), 5)
    table = f"<extension><list>{a} {b}</list><%s>{''.join(f'({p},{q})' for p, q in pairs)}</%s></extension>"
    total = f"<sum><list>{a} {b} {c}</list><condition>(ge,{n + 2})</condition></sum>"
    kinds = [
        (table % ("supports", "supports"), lambda x: (x[i], x[j]) in pairs),
        (table % ("conflicts", "conflicts"), lambda x: (x[i], x[j]) not in pairs),
        (f"<allDifferent>{a} {b} {c}</allDifferent>", lambda x: len({x[i], x[j], x[k]}) == 3),
        (total, lambda x: x[i] + x[j] + x[k] >= n + 2),
        (f"<intension>le({a},{b})</intension>", lambda x: x[i] <= x[j]),
        (f"<intension>ne(mod(add({a},{b}),3),{n})</intension>", lambda x: (x[i] + x[j]) % 3 != n),
        (f"<intension>le(div({a},{b}),1)</intension>", lambda x: x[j] and x[i] // x[j] <= 1),
    ]
    return rng.choices(kinds, [2, 2, 2, 2, 2, 2, 1])[0]


def xcsp(constraints, domain="0..2"):
    return (
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[4]">{domain}</array>'
        f"</variables><constraints>\n{chr(10).join(constraints)}\n</constraints></instance>"
    ).encode()


def test_xcsp(route):
    explained = 0
    for seed in range(10):
        rng = random.Random(seed)
        texts, tests = zip(*(random_constraint(rng) for _ in range(9)), strict=True)
        found = pmp_cli.explain(xcsp(texts))
        explained += check(found, [list(map(test, product(range(3), repeat=4))) for test in tests])
        assert all(member.line == member.number + 1 for member in found.constraints)
    assert explained >= 5


def test_xcsp_members_have_their_own_lines_and_the_name_of_their_group():
    group = ['<group id="rising"><intension>lt(%0,%1)</intension>']
    group += [f"<args>x[{a}] x[{b}]</args>" for a, b in [(0, 1), (2, 3), (1, 2)]]
    found = pmp_cli.explain(
        xcsp([*group, "</group>", '<intension note="no 2">ne(x[2],2)</intension>'], "0..3")
    )
    assert found.minimal and {(member.line, member.label) for member in found.constraints} == {
        *((line, "rising") for line in (3, 4, 5)),
        (7, "no 2"),
    }


def test_wide_domains_go_without_selectors(monkeypatch):
    load = ConstraintParts.load
    monkeypatch.setattr(ConstraintParts, "load", lambda *given: load(*given) and pytest.fail("encoded"))
    tests = ["gt(x[0],4000)", "ne(x[3],7)", "lt(x[2],9)", "lt(x[0],3000)"]
    found = pmp_cli.explain(xcsp([f"<intension>{test}</intension>" for test in tests], "0..5000"))
    assert found.minimal and [member.number for member in found.constraints] == [1, 4]
    assert found.constraints[0].text == "gt(x[0],4000)"


def test_hard_clauses_are_numbered_among_all_and_soft_ones_play_no_part():
    found = pmp_cli.explain(b"3 -1 0\nh 1 0\n2 2 0\nh 3 0\nh -1 2 0\nh -2 0\n")
    assert [(member.number, member.literals) for member in found.constraints] == [
        (2, (1,)),
        (5, (-1, 2)),
        (6, (-2,)),
    ]
    assert pmp_cli.explain(b"3 -1 0\nh 1 0\n").status == "satisfiable"


def test_an_empty_clause_or_domain_is_the_whole_explanation():
    assert [member.number for member in pmp_cli.explain([[1], [], [2]]).constraints] == [2]
    found = pmp_cli.explain(pmp_cli.from_tables({"a": [], "b": [1]}, conflicts=[(["b"], [(2,)])]))
    assert (found.status, found.constraints, found.minimal) == ("unsatisfiable", (), True)


def test_a_stop_leaves_the_smallest_set_so_far(monkeypatch):
    stop, decide = threading.Event(), oracle.Oracle._decide
    monkeypatch.setattr(oracle.Oracle, "_decide", lambda *given: (decide(*given), stop.set())[0])
    found = pmp_cli.explain([[3, 4], *SQUARE], cancel=stop)
    assert (found.status, found.minimal, found.reason) == ("unsatisfiable", False, "canceled")
    assert [member.number for member in found.constraints] == [2, 3, 4, 5]
    assert pmp_cli.explain(SQUARE, cancel=stop).status == "unsatisfied"


def test_without_a_library_the_other_searches_explain_what_they_can(monkeypatch):
    monkeypatch.setattr(INSTALLED, list)
    found = pmp_cli.explain([[1], [4, 5], [-1, 2], [-2, 3], [-2, -3], [3, 5]])
    assert found.minimal and [member.number for member in found.constraints] == [1, 3, 4, 5]
    assert "no CDCL library" in found.warnings[0]
    wheel = pmp_cli.explain(networkx.wheel_graph("habcde"), colors=3)
    assert wheel.minimal and {member.label for member in wheel.constraints} == set("habcde")


def test_a_subset_that_stays_undecided_keeps_its_member_and_the_set_is_marked(monkeypatch):
    monkeypatch.setattr(oracle.Oracle, "_decide", lambda *_: oracle.Verdict())
    found = pmp_cli.explain([[3, 4], *SQUARE])
    assert (len(found.constraints), found.minimal) == (5, False) and "not be decided" in found.reason


def test_minimize_core():
    shrunk = 0
    for seed in range(20):
        rng = random.Random(seed)
        clauses = [[rng.choice((1, -1)) * v for v in rng.sample(range(1, 9), 3)] for _ in range(24)]
        points = [{v if bit else -v for v, bit in enumerate(bits, 1)} for bits in product((0, 1), repeat=8)]
        models = [point for point in points if not any(map(point.isdisjoint, clauses))]
        with pmp_cli.Solver(clauses) as solver:
            if solver.solve([rng.choice((1, -1)) * v for v in range(1, 9)]):
                assert solver.minimize_core() is None
                continue
            before, core = solver.get_core() or [], solver.minimize_core()
            assert set(core) <= set(before) and (solver.get_core() or []) == core
        assert not any(model.issuperset(core) for model in models)
        assert all(any(model >= set(core) - {literal} for model in models) for literal in core)
        shrunk += len(core) < len(before)
    assert shrunk


def test_minimize_core_warns_when_time_runs_out():
    with pmp_cli.Solver([[-1, -2]]) as solver:
        assert solver.solve([1, 2]) is False
        solver._options = pmp_cli.Options(timeout=1e-9)
        with pytest.warns(RuntimeWarning, match="perhaps not minimal"):
            assert sorted(solver.minimize_core()) == [1, 2]
