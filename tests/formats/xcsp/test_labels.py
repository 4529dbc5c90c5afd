"""Each constraint knows its line, and what the file calls it."""

import pmp_cli


def places(text):
    return [(part.line, part.label) for each in pmp_cli.read(text).constraints for part in each.parts()]


def test_a_label_is_the_nearest_id_or_note():
    text = b"""<instance format="XCSP3" type="CSP">
    <variables> <array id="x" size="[3]"> 1..3 </array> </variables> <constraints>
    <allDifferent> x[] </allDifferent>
    <block note="outer"> <block class="plain">
      <allDifferent ID="own" note="unused"> x[] </allDifferent>
      <allDifferent> x[] </allDifferent>
      <group note="pairs"> <intension> lt(%0,%1) </intension>
        <args> x[0] x[1] </args>
        <args id="second"> x[1] x[2] </args> </group>
      <group id="unused"> <intension id="template"> lt(%0,%1) </intension> <args> x[0] x[1] </args> </group>
      <slide id="chain"> <list> x[] </list> <intension> lt(%0,%1) </intension> </slide>
    </block> </block>
    <allDifferent> x[] </allDifferent>
    </constraints> </instance>"""
    assert places(text) == [
        (3, None),
        (5, "own"),
        (6, "outer"),
        (8, "pairs"),
        (9, "second"),
        (10, "template"),
        (11, "chain"),
        (11, "chain"),
        (13, None),
    ]


def test_a_label_of_version_2_is_the_name():
    text = b"""<instance> <domains> <domain name="D">1..2</domain> </domains>
    <variables> <variable name="a" domain="D"/> <variable name="b" domain="D"/> </variables> <constraints>
    <constraint name="C0" scope="a b" reference="global:allDifferent"/>
    <constraint scope="a b" reference="global:allDifferent"/>
    </constraints> </instance>"""
    assert places(text) == [(3, "C0"), (4, None)]
