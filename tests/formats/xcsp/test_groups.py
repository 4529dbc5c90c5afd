"""A group that is read as arrays says what its members say when they are read one by one."""

import pickle
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

import pmp_cli
from pmp_cli.csp.presolve.packing import pack
from pmp_cli.csp.presolve.pipeline import lowering_of
from pmp_cli.errors import PmpError, Refuted
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.version2 import instance as version2
from pmp_cli.model.automata import Automata
from pmp_cli.model.constraints.group import Group
from scripts.benchmarks.frequencies import FORMS, write_frequencies
from tests.model.constraints.enumeration import lowered_solutions, shrink

VARIABLES = """<array id="x" size="[2][3]"> <domain for="x[0][] x[1][0]"> 0..2 </domain>
<domain for="x[1][2]"> -1 0 2 </domain> </array> <var id="y"> -1..1 </var>"""
NAMES = ["x[0][0]", "x[0][1]", "x[0][2]", "x[1][0]", "x[1][2]", "y"]
ARITHMETIC = ["add", "sub", "mul", "div", "mod", "dist", "min", "max", "pow", "lt", "or"]
RELATIONS = ["lt", "le", "ne", "ge", "eq"]


def instance(template, rows, variables=VARIABLES, after=""):
    members = "\n".join(row if row.startswith("<") else f"<args> {row} </args>" for row in rows)
    return f"""<instance format="XCSP3" type="CSP"> <variables> {variables} </variables> <constraints>
    <group note="rows"> {template} \n{members}{after}\n </group> </constraints> </instance>""".encode()


def read_singly(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "join_runs", lambda data: data)
        graph = pmp_cli.read(text)
    assert not blocks_of(graph)
    return graph


def blocks_of(graph):
    return [each.count for each in graph.constraints if isinstance(each, Group)]


def random_template(rng, kind):
    def term(depth):
        if depth and rng.random() < 0.7:
            return f"{rng.choice(ARITHMETIC)}({term(depth - 1)},{term(depth - 1)})"
        return rng.choice(["%0", "%1", "%2", "%0", "%1", "y", "2"])

    relation = rng.choice(RELATIONS)
    if kind == "intension":
        return f"<intension> {relation}({term(2)},add(%2,{term(1)})) </intension>"
    if kind == "sum":
        listed, condition = rng.choice([("%0 %1 y", "%2"), ("%...", "1"), (f"%2 {term(1)} %0", "%1")])
        coefficients = rng.choice(["1 1 1", "2 -1 3", "1 y 2"])
        return f"""<sum> <list> {listed} </list> <coeffs> {coefficients} </coeffs>
        <condition> ({relation},{condition}) </condition> </sum>"""
    listed, width = rng.choice([("%...", 3), ("%2 %0", 2), ("%2", 1), ("%1 y %2", 3), ("%2 %0 %2", 3)])
    tag, count = rng.choice([("supports", 2 * 3**width), ("conflicts", width)])
    rows = "".join(f"({','.join(rng.choices('012*', [3, 3, 3, 1], k=width))})" for _ in range(count))
    return f"<extension> <list> {listed} </list> <{tag}> {rows} </{tag}> </extension>"


def random_case(seed, count):
    """A template and rows. Variables repeat within a row, and their domains differ."""
    rng = random.Random(seed)
    kind = ["intension", "extension", "sum"][seed % 3]
    last = NAMES if kind == "extension" or rng.random() < 0.5 else ["0", "2", "y"]
    rows = [" ".join([*rng.choices(NAMES, k=2), rng.choice(last)]) for _ in range(count)]
    return rng, random_template(rng, kind), rows


def assignments(graph):
    return list(np.array(list(product(*(graph.domains[v].tolist() for v in range(graph.variables))))))


@pytest.mark.parametrize("seed", range(18))
def test_a_block_has_the_parts_and_the_violations_of_its_members(seed):
    rng, template, rows = random_case(seed, 40)
    graph, singles = (
        pickle.loads(pickle.dumps(pmp_cli.read(text := instance(template, rows)))),
        read_singly(text),
    )
    assert blocks_of(graph) == [39]
    assert graph.kinds == singles.kinds
    parts = [part for each in graph.constraints for part in each.parts()]
    assert [(part.line, part.label, part.subjects()) for part in parts] == [
        (single.line, "rows", single.subjects()) for single in singles.constraints
    ]
    for values in rng.sample(assignments(graph), 4):
        assert list(graph.violations(values)) == list(singles.violations(values))


def packed_factors(graph):
    """What presolve would start from, as the open values and the automaton of each factor."""
    try:
        network = pack(lowering_of(graph), graph.variables)
    except Refuted:
        return None
    automata, starts = Automata(network), network.starts
    factors = Counter(
        (tuple(network.scope[starts[f] : starts[f + 1]]), str(automata.automaton(f)))
        for f in range(len(network.kinds))
    )
    return network.choices.allowed.tolist(), factors


def planted(rng, template, rows):
    """The rows that hold under an assignment which many of them allow."""
    singles = read_singly(instance(template, rows))

    def holding(values):
        faults = (next(each.violations(values, singles.notation), None) for each in singles.constraints)
        return [row for row, fault in zip(rows, faults, strict=True) if not fault]

    return max(map(holding, rng.sample(assignments(singles), 4)), key=len)


@pytest.mark.parametrize("seed", range(24))
def test_a_block_is_lowered_to_the_factors_of_its_members(seed):
    rng, template, rows = random_case(seed, 80)
    text = instance(template, planted(rng, template, rows))
    assert packed_factors(pmp_cli.read(text)) == packed_factors(read_singly(text))


@pytest.mark.parametrize("seed", range(24))
def test_a_block_has_the_solutions_of_its_members_through_auxiliary_variables(seed, monkeypatch):
    shrink(monkeypatch, 9)
    rng, template, rows = random_case(seed, 20)
    text = instance(template, planted(rng, template, rows)[:3] * 8)
    graph, singles = pmp_cli.read(text), read_singly(text)
    assert lowered_solutions(graph) == lowered_solutions(singles)


def test_rows_of_other_forms_and_lengths_split_a_block_in_order():
    rows = [
        *["x[0][0..1] y"] * 20,
        *["x[1][] 1x2"] * 20,
        "add(y,1) y",
        '<args note="own"> y y </args>',
        *["<!-- <args> y </args> -->", "<args>x[0][0]\n y</args><args>2 y</args>\n"],
        *["x[0][2] true"] * 20,
        *["x[0][2] 1"] * 20,
    ]
    text = instance("<sum> <list> %... </list> <condition> (le,0) </condition> </sum>", rows)
    graph, singles = pmp_cli.read(text), read_singly(text)
    assert blocks_of(graph) == [20, 20, 19]
    values = np.array([2, 2, 2, 2, 2, 1])
    assert list(graph.violations(values)) == list(singles.violations(values))
    assert len(list(graph.violations(values))) == 84


LESS = "<intension> lt(%0,%1) </intension>"
TABLE = "<extension> <list> %0 %1 </list> <supports> (0,1) </supports> </extension>"


@pytest.mark.parametrize(
    ("template", "bad", "after"),
    [
        *((LESS, row, "") for row in ("y z", "y x[1][1]", "y x[2][0]", "y x[0]", "y", "y y y", "", "y 1..2")),
        (LESS, f"y {10**19}", ""),
        (LESS, "y y", "stray"),
        (LESS, "y y", "<args> y y </arg>"),
        (LESS, "y\x01 y", ""),
        (TABLE, "y 1", ""),
        (TABLE.replace("(0,1)", "(0,1,2)"), "y y", ""),
        (TABLE.replace("<list>", '<list offset="1">'), "y y", ""),
        ("<intension> lt(%0,%2) </intension>", "y y", ""),
    ],
)
@pytest.mark.parametrize("times", [1, 20])
def test_a_fault_is_named_and_placed_as_for_a_single_member(template, bad, after, times):
    text = instance(template, [*["y x[0][0]"] * 20, *[bad] * times, *["y x[0][1]"] * 20], after=after)
    with pytest.raises(PmpError) as alone:
        read_singly(text)
    with pytest.raises(type(alone.value)) as joined:
        pmp_cli.read(text)
    assert str(joined.value) == str(alone.value)


def test_an_overflow_is_refused_at_the_line_of_its_member():
    rows = ["y 1"] * 20 + [f"y {10**17}"] * 20
    graph = pmp_cli.read(instance("<intension> lt(mul(%1,%1,%0),5) </intension>", rows))
    assert blocks_of(graph) == [39]
    for step in (lambda: lowering_of(graph), lambda: list(graph.violations(np.array([0, 0, 0, 0, 0, 1])))):
        with pytest.raises(PmpError) as raised:
            step()
        assert raised.value.line == 24


@pytest.mark.parametrize(
    ("template", "row"),
    [
        ("<extension> <list> %0 </list> <supports> -1..0 </supports> </extension>", "{}"),
        ("<extension> <list> %0 </list> <supports> %1 </supports> </extension>", "{} 0"),
        ("<sum> <list> %0 </list> <condition> (in,%1..%2) </condition> </sum>", "{} -1 0"),
        ('<intension reifiedBy="b"> le(%0,0) </intension>', "{}"),
    ],
)
def test_a_template_that_depends_on_its_arguments_is_read_for_each(template, row):
    rows = [row.format(name) for name in NAMES] * 4
    text = instance(template, rows, VARIABLES + '<var id="b"> 0 1 </var>')
    graph, singles = pmp_cli.read(text), read_singly(text)
    for values in assignments(graph)[::97]:
        assert list(graph.violations(values)) == list(singles.violations(values))


def test_compact_lists_in_a_run_count_toward_the_limit(monkeypatch):
    monkeypatch.setenv("PMP_MAX_MESSAGE_SIZE", "100")
    with pytest.raises(PmpError, match="PMP_MAX_MESSAGE_SIZE"):
        pmp_cli.read(instance("<intension> ne(%...) </intension>", ["x[][]"] * 30))


def test_lines_are_right_past_those_that_the_xml_parser_counts():
    rows = [*["x[0][0] x[0][1]"] * 70_000, "y 0", *["x[0][0] x[0][1]"] * 20, "y -1"]
    graph = pmp_cli.read(instance(LESS, rows))
    assert list(graph.violations(np.array([0, 1, 0, 0, 0, 1]))) == [
        "intension at line 70004 is violated: y=1",
        "intension at line 70025 is violated: y=1",
    ]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_frequency_assignment_is_solved_as_blocks(form, tmp_path, monkeypatch):
    write_frequencies(path := tmp_path / "frequencies.xml", 40, 1, form)
    graph = pmp_cli.read(path)
    assert sum(blocks_of(graph)) >= 116
    monkeypatch.setattr(version2, "grouped", iter)
    singles = read_singly(path.read_bytes())
    parts = [part for each in graph.constraints for part in each.parts()]
    assert [(part.line, part.label, part.subjects()) for part in parts] == [
        (single.line, single.label, single.subjects()) for single in singles.constraints
    ]
    values = np.arange(40) % 5
    assert list(graph.violations(values)) == list(singles.violations(values)) != []
    assert list(singles.violations(pmp_cli.solve(graph, jobs=1))) == []
