"""The forms of XCSP3, each against the solutions worked out for it."""

import tracemalloc

import numpy as np
import pytest

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import instantiation, parse
from tests.model.constraints import enumeration

BITS = '<array id="x" size="[4]"> 0 1 </array>'
GRID = '<array id="x" size="[2][2]"> 0..2 </array>'
HOLES = """<array id="x" size="[2][2]"><domain for="x[0][]"> 1 2 </domain><domain for="x[1][1]"> 5 </domain>
</array><array id="y" size="[2]"><domain for="others">7</domain><domain for="y[1]">8</domain></array>"""
SYMBOLS = '<var id="a" type="symbolic"> red green </var><var id="b" type="symbolic"> blue green </var>'
SUMS = """<group><sum><list>%0 %1</list><condition>({},%2)</condition></sum>
<args>x[0..1] {}</args><args>x[2..3] {}</args></group>"""


def text(variables, constraints="", rest=""):
    """The variables are on line 2 and the constraints begin on line 3."""
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints>{rest}</instance>"
    ).encode()


def solutions(graph):
    found = enumeration.checked_solutions(graph)
    assert found == enumeration.lowered_solutions(graph)
    return " ".join("".join(map(str, graph.notation.assignment(np.array(x)).values())) for x in found)


@pytest.mark.parametrize(
    ("variables", "constraints", "expected"),
    [
        ('<var id="a"> 4 1..2 2 </var><var id="b" as="a"/>', "<intension>gt(a,b)</intension>", "21 41 42"),
        (HOLES, "<allDifferent> x[][] </allDifferent>", "12578 21578"),
        (SYMBOLS, "<intension>eq(a,b)</intension>", "greengreen"),
        (SYMBOLS, "<intension>and(ne(a,green),in(b,set(red,blue)))</intension>", "redblue"),
        (
            SYMBOLS,
            "<extension><list>a b</list><conflicts>(red,*)(green,green)</conflicts></extension>",
            "greenblue",
        ),
        (SYMBOLS, "<extension><list>a</list><supports>red</supports></extension>", "redgreen redblue"),
        (BITS, "<instantiation><list>x[0..2] x[3]</list><values>1x3 0</values></instantiation>", "1110"),
        (BITS, "<group><intension>eq(%0,add(%...,1))</intension><args>x[]</args></group>", "1000"),
        (
            BITS,
            "<block><block><group><sum><list>%...</list><condition>(eq,%0)</condition></sum>"
            "<args>3 x[0..2]</args><args>x[3] sub(x[0], x[1])</args></group></block></block>",
            "1110",
        ),
        (BITS, "<slide><list>x[]</list><intension>ne(%0,%1)</intension></slide>", "0101 1010"),
        (
            BITS,
            '<slide><list offset="2" collect="2">x[]</list><intension>lt(%0,%1)</intension></slide>',
            "0101",
        ),
        (
            BITS,
            '<slide circular="true"><list>x[]</list><intension>le(%0,%1)</intension></slide>',
            "0000 1111",
        ),
        (
            BITS,
            "<slide><list>x[0..1]</list><list>x[2..3]</list><intension>lt(%0,%1)</intension></slide>",
            "0011",
        ),
        (BITS, SUMS.format("in", "1..2", "{0, 2}"), "0100 0111 1000 1011 1100 1111"),
        (BITS, SUMS.format("notin", "1..2", "{0,2}"), "0001 0010"),
        (
            BITS,
            "<group><cardinality><list>%0 %1</list><values>0 1</values><occurs>%...</occurs></cardinality>"
            "<args>x[0..1] 0..1 2</args><args>x[2..3] 1..2 1..1</args></group>",
            "1101 1110",
        ),
        (
            BITS,
            "<group><intension>notin(add(%0,%1),%2)</intension><args>x[0..1] 1..2</args>"
            "<args>x[2..3] {0,1}</args></group>",
            "0011",
        ),
        (
            BITS,
            "<group><ordered><list>%0 %1</list><operator>%2</operator></ordered>"
            "<args>x[0..1] lt</args><args>x[2..3] gt</args></group>",
            "0110",
        ),
        (
            BITS,
            '<group><not><allEqual reifiedBy="%0">%...</allEqual></not><args>x[]</args></group>'
            "<instantiation type='solution'><list>x[1..2]</list><values>1x2</values></instantiation>",
            "0111 1110",
        ),
        (
            BITS,
            '<slide reifiedBy="x[3]"><list>x[0..2]</list><intension>ne(%0,%1)</intension></slide>',
            "0000 0010 0101 0110 1000 1011 1100 1110",
        ),
        (
            BITS,
            "<knapsack><list>x[]</list><weights>1 2 3 4</weights><limit>4</limit><profits>1 1 1 1</profits>"
            "<condition>(ge,2)</condition></knapsack>",
            "1010 1100",
        ),
        (
            SYMBOLS,
            "<extension><list>a b</list><supports>(red,pink)(*,blue)</supports></extension>",
            "redblue greenblue",
        ),
        (
            SYMBOLS,
            "<extension><list>a b</list><conflicts>({red,green},blue)</conflicts></extension>",
            "redgreen greengreen",
        ),
        (
            SYMBOLS,
            "<group><intension>eq(%0,%1)</intension><args>a red</args><args>b blue</args></group>",
            "redblue",
        ),
        (
            '<array id="x" size="[1]"><domain id="d" for="x[0]">1 2</domain></array><var id="y" as="d"/>',
            "<allDifferent>x[] y</allDifferent>",
            "12 21",
        ),
        (
            '<array id="c" size="[1][2][2]">0 1</array>',
            "<allDifferent><matrix>c[0..0][][]</matrix></allDifferent>",
            "0110 1001",
        ),
        (
            '<array id="m" size="[2][1]">0 1</array><var id="i">0 1</var><var id="j">0 1</var>',
            "<element><matrix>m[][0]</matrix><index>i j</index><value>1</value></element>",
            "0110 1000 1100 1110",
        ),
        (BITS, '<ordered case="decreasing">x[]</ordered>', "0000 1000 1100 1110 1111"),
        (
            GRID,
            "<allDifferent><matrix>x[][]</matrix></allDifferent>"
            "<lex><matrix>x[][]</matrix><operator>lt</operator></lex><allEqual>x[0][1] x[1][0] 1</allEqual>",
            "0110 0112",
        ),
        (
            '<var id="a">0..9</var>',
            f"<extension><list>a</list><conflicts>0 3..{10**15}</conflicts></extension>",
            "1 2",
        ),
        ('<var id="a">0 1</var>', "<extension><list>a</list><conflicts/></extension>", "0 1"),
        ('<var id="a">0 1</var>', "<extension><list>a</list><supports> </supports></extension>", ""),
        ('<var id="a">-7</var><var id="b">-9..9</var>', "<intension>eq(b,div(a,2))</intension>", "-7-3"),
        ('<var id="a">-7</var><var id="b">-9..9</var>', "<intension>eq(b,mod(a,2))</intension>", "-7-1"),
        (
            '<var id="a">1 2</var><var id="b">2 3</var><var id="c">3 4</var>',
            "<group><extension><list>%0 %1</list><supports>(1,2)(2,4)</supports></extension>"
            "<args>a b</args><args>b c</args></group>",
            "124",
        ),
    ],
)
def test_forms(variables, constraints, expected):
    assert solutions(parse(text(variables, constraints))) == expected


def test_names_skip_holes():
    assert list(parse(text(HOLES)).notation.names) == ["x[0][0]", "x[0][1]", "x[1][1]", "y[0]", "y[1]"]


def test_annotations_change_nothing():
    graph = parse(text(BITS, "<allEqual>x[]</allEqual>", "<annotations><decision/></annotations>"))
    assert solutions(graph) == "0000 1111"


@pytest.mark.parametrize(
    ("constraints", "named"),
    [
        ("<extension><list>x[]</list><conflict>(0,0,0,0)</conflict></extension>", "<conflict>"),
        ('<intension violationCost="1">x[0]</intension>', "violationCost"),
        ('<extension type="smart"><list>x[0..1]</list><supports>(1,0)</supports></extension>', "smart"),
        (
            "<extension><list>x[0]</list><supports>0</supports><conflicts>0</conflicts></extension>",
            "<supports>",
        ),
        ("<allDifferent><list>x[]</list><cost>x[0]</cost></allDifferent>", "<cost>"),
        ("<sum><list>x[]</list><index>x[0]</index><condition>(eq,1)</condition></sum>", "<index>"),
        ("<sum><list>x[]</list><list>x[]</list><condition>(eq,1)</condition></sum>", "<list>"),
        ('<allDifferent><list startIndex="1">x[]</list></allDifferent>', "startIndex"),
        ("<allDistant><list>x[]</list></allDistant>", "<allDistant>"),
        ("<or><block/></or>", "<block>"),
        ("<not>" * 99 + "<intension>x[0]</intension>" + "</not>" * 99, "nested"),
        ("<adhoc><form>mine</form></adhoc>", "<adhoc>"),
        (
            "<element><matrix>x[]</matrix><index>x[0] x[1]</index><value>1</value></element>",
            "does not show its rows",
        ),
        ("<base/>", "<base>"),
        ('<block type="soft"/>', "soft"),
        ("<intension>eq(sqrt(x[0]),1)</intension>", "sqrt"),
        ("<intension>eq(x[0],0.5)</intension>", "0.5"),
        (f"<intension>eq(x[0],{'9' * 5000})</intension>", "digits"),
        (f"<intension>{'not(' * 10_001}x[0]{')' * 10_001}</intension>", "PMP_MAX_EXPRESSION_DEPTH"),
        (f"<allEqual>0x{10**12}</allEqual>", "PMP_MAX_VARIABLES"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_understood_is_refused_by_name(constraints, named):
    with pytest.raises(UnsupportedError, match=f"^line 3: .*{named}"):
        parse(text(BITS, constraints))


@pytest.mark.parametrize(
    ("variables", "named"),
    [
        ('<var id="a" type="real">[0,1]</var>', "real"),
        ('<var id="a">0..+infinity</var>', "infinity"),
        ('<array id="a" size="[1000000][1000000]">0</array>', "PMP_MAX_VARIABLES"),
        ('<array id="a" size="[40000000]">0..9999999</array>', "PMP_MAX_MESSAGE_SIZE"),
    ],
    ids=lambda value: value[:30],
)
def test_huge_declarations_are_refused_before_they_are_allocated(variables, named, peak_bytes):
    with pytest.raises(UnsupportedError, match=f"^line 2: .*{named}"):
        parse(text(variables))
    assert peak_bytes() < 5_000_000


def test_wide_domains_are_read_without_listing_their_values(peak_bytes):
    graph = parse(text("".join(f'<var id="a{i}">{i}..9999999</var>' for i in range(60))))
    assert graph.domains.sizes.tolist() == [10_000_000 - i for i in range(60)]
    assert peak_bytes() < 5_000_000


@pytest.fixture
def peak_bytes():
    parse(text(BITS))
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


@pytest.mark.parametrize(
    ("constraints", "line", "cause"),
    [
        ("\n<intension>eq(z,1)</intension>", 4, "'z' is not declared"),
        ("<intension>eq(x[4],1)</intension>", 3, "outside its array"),
        ("<intension>eq(x[0],1</intension>", 3, "lacks the"),
        ("<intension>eq(x[0] 1)</intension>", 3, "malformed expression"),
        ("<intension>eq(x[0],1,)</intension>", 3, "malformed expression"),
        ("<intension>sub(x[0])</intension>", 3, "takes 2"),
        ("<extension><list>x[0..1]</list><supports>(0,1)\n\n(1,0,1)</supports></extension>", 5, "3 values"),
        ("<extension><list>x[0..1]</list><supports>(0,1)\n(1,</supports></extension>", 4, "expected a tuple"),
        ("<extension><list>x[0..1]</list><supports>(0,1-1)</supports></extension>", 3, "expected an integer"),
        ("<extension><list>x[]</list></extension>", 3, "no <supports>"),
        ("<group><intension>eq(%0,%1)</intension>\n<args>x[0]</args></group>", 4, "takes 2 arguments"),
        (
            "<sum><list>x[]</list><coeffs>1 2</coeffs><condition>(eq,1)</condition></sum>",
            3,
            "differ in length",
        ),
        ("<sum>x[0]<list>x[]</list><condition>(eq,1)</condition></sum>", 3, "stray text"),
        ("<group><intension>%0</intension>\n<args>x[]</args></group>", 4, "takes 1 arguments, not 4"),
        (
            "<group><allEqual>%0 %1 %2</allEqual>\n<args>x[0] 0..1</args></group>",
            4,
            "takes 3 arguments, not 2",
        ),
        (
            "<group><intension>eq(%0,%1)</intension>\n<args>x[0] 0..1</args></group>",
            4,
            "cannot be an operand",
        ),
        ("<group><intension>eq(%0,%1)</intension>\n<args>x[0] y</args></group>", 4, "'y' is not declared"),
        ('<slide><list collect="3">x[]</list><intension>eq(%0,%1)</intension></slide>', 3, "takes 2"),
        ("<slide><list>x[]</list><allEqual>%0 %...</allEqual></slide>", 3, "needs collect"),
        ('<intension reifiedBy="1">x[0]</intension>', 3, "not a variable over 0 and 1"),
        ("<ifThen><intension>x[0]</intension></ifThen>", 3, "holds 1 constraints, but takes 2"),
        ("<flow><list>x[0]</list><balance>0 0 0</balance><arcs>(1,2)</arcs></flow>", 3, "nodes 1 to 2"),
        (
            '<extension type="hybrid-2"><list>x[0..1]</list><supports>(c2,0)</supports></extension>',
            3,
            "column",
        ),
        ("\n<sum>", 4, "malformed XML"),
    ],
)
def test_damage_is_named_with_its_line(constraints, line, cause):
    with pytest.raises(InputError, match=f"^line {line}: .*{cause}"):
        parse(text(BITS, constraints))


@pytest.mark.parametrize(
    "constraints",
    [
        "<intension>eq(a,0)</intension>",
        "<intension>eq(x[0],red)</intension>",
        "<intension>lt(a,b)</intension>",
        "<intension>a</intension>",
        "<allDifferent>a x[0]</allDifferent>",
        "<ordered><list>a b</list><operator>lt</operator></ordered>",
        "<precedence>a b</precedence>",
        "<count><list>a b</list><values>0</values><condition>(eq,1)</condition></count>",
        "<element><list>a b</list><condition>(lt,green)</condition></element>",
        "<instantiation><list>a x[0]</list><values>0 0</values></instantiation>",
        "<extension><list>a x[0]</list><supports>(0,0)</supports></extension>",
        "<extension><list>a x[0]</list><supports>(red,red)</supports></extension>",
        "<regular><list>a</list><transitions>(p,0,p)</transitions><start>p</start><final>p</final></regular>",
    ],
)
def test_a_symbol_is_never_taken_for_its_number(constraints):
    with pytest.raises(InputError, match=r"^line 3: .*(symbol|integer)"):
        parse(text(SYMBOLS + BITS, constraints))


@pytest.mark.parametrize("gap", [65_520, 65_530, 200_000])
def test_lines_are_right_past_16_bits(gap):
    sums = '<!-- <a> --><sum note="a > b">\n\n<list>x[]</list>\n<condition>(eq,1)</condition></sum>\n' * 4
    graph = parse(text(BITS, "\n" * gap + sums))
    assert [constraint.line for constraint in graph.constraints] == [gap + 3, gap + 7, gap + 11, gap + 15]
    with pytest.raises(UnsupportedError, match=f"^line {gap + 19}: "):
        parse(text(BITS, "\n" * gap + sums + "<odd/>\n\n"))


CLEAN = text(
    BITS,
    "<extension><list>x[0..1]</list><supports>(0,1) (1,1)</supports></extension>\n"
    "<sum><list>x[]</list><condition>(le,1)</condition></sum>",
)


@pytest.mark.parametrize(
    "saved",
    [
        b"\xef\xbb\xbf" + CLEAN.replace(b"\n", b"\r\n"),
        CLEAN.replace(b"\n", b"\r").replace(b" ", b" \t"),
        b'\n <?xml version="1.0" encoding="UTF-16"?>' + CLEAN,
        b"<!-- caf\xe9 <!ENTITY -->" + CLEAN.replace(b") (", b")<!-- (0,0) -->("),
        CLEAN.upper(),
        b'<?xml version="1.0" encoding="GBK"?>'
        + CLEAN.replace(b"<extension", b'<extension type="hybrid-1"').replace(
            b"(0,1)", "(0,≥1)".encode("gbk")
        ),
        b'<?xml version="1.0" encoding="unheard-of"?><!-- caf\xe9 -->' + CLEAN,
        CLEAN.replace(b"<instance", b'<!DOCTYPE instance SYSTEM "absent.dtd"><instance xmlns="urn:xcsp"'),
        CLEAN.replace(b"(0,1)", b"<![CDATA[( 0 ,\n+1 )]]>"),
    ],
)
def test_a_file_as_people_save_it(saved):
    assert solutions(parse(saved)) == "0100"


def test_entities_and_external_files_are_not_read(tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY e "0 1">')
    body = text('<var id="a">&e;</var>')
    for doctype in ('[<!ENTITY e "0">]', f'[<!ENTITY e SYSTEM "{outside}">]', f'SYSTEM "{outside}"'):
        with pytest.raises(UnsupportedError, match="XML entit"):
            parse(f"<!DOCTYPE instance {doctype}>".encode() + body)


def test_an_instantiation_is_written_compactly_and_read_back():
    graph = parse(text(HOLES + SYMBOLS))
    values = np.array([1, 2, 5, 7, 8, 1, 2])
    lines = instantiation.write(values, graph.notation)
    assert lines[1].split()[1:-1] == ["x[0][0]", "x[0][1]", "x[1][1]", "y[]", "a", "b"]
    assert lines[2].split()[1:-1] == ["1", "2", "5", "7", "8", "green", "blue"]
    assert instantiation.parse("\n".join(lines), graph).tolist() == values.tolist()


@pytest.mark.parametrize("values", ["7 8 2x2 * 5", "* 8 2 2 5"])
def test_the_instantiations_of_other_solvers(values):
    answer = f"<instantiation id='s'><list>y[] x[][]</list><values>{values}</values></instantiation>"
    assert instantiation.parse(answer, parse(text(HOLES))).tolist() == [2, 2, 5, 7, 8]


@pytest.mark.parametrize(
    ("names", "values", "cause"),
    [
        ("x[0..2]", "0 0 0", r"x\[3\] no value"),
        ("x[] x[0]", "0 0 0 0 1", "two values"),
        ("x[]", "0 0", "2 values for 4"),
        ("x[]", f"0x{10**15}", "more values"),
        ("x[]", "0 0 0 red", "'red' is not a value"),
    ],
)
def test_a_faulty_instantiation(names, values, cause):
    answer = f"<instantiation><list>{names}</list><values>{values}</values></instantiation>"
    with pytest.raises(InputError, match=cause):
        instantiation.parse(answer, parse(text(BITS)))
