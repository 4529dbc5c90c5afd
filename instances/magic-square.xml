<!-- A magic square of order 3 in XCSP 2.1, with the cells A to I row by row. -->
<instance>
  <presentation name="magic-square" format="XCSP 2.1" type="CSP"/>
  <domains nbDomains="1">
    <domain name="digit" nbValues="9">1..9</domain>
  </domains>
  <variables nbVariables="9">
    <variable name="A" domain="digit"/>
    <variable name="B" domain="digit"/>
    <variable name="C" domain="digit"/>
    <variable name="D" domain="digit"/>
    <variable name="E" domain="digit"/>
    <variable name="F" domain="digit"/>
    <variable name="G" domain="digit"/>
    <variable name="H" domain="digit"/>
    <variable name="I" domain="digit"/>
  </variables>
  <predicates nbPredicates="1">
    <predicate name="fifteen">
      <parameters>int X int Y int Z</parameters>
      <expression>
        <functional>eq(add(add(X,Y),Z),15)</functional>
      </expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="9">
    <constraint name="digits" arity="9" scope="A B C D E F G H I" reference="global:allDifferent">
      <parameters>[ A B C D E F G H I ]</parameters>
    </constraint>
    <constraint name="ABC" arity="3" scope="A B C" reference="fifteen">
      <parameters>A B C</parameters>
    </constraint>
    <constraint name="DEF" arity="3" scope="D E F" reference="fifteen">
      <parameters>D E F</parameters>
    </constraint>
    <constraint name="GHI" arity="3" scope="G H I" reference="fifteen">
      <parameters>G H I</parameters>
    </constraint>
    <constraint name="ADG" arity="3" scope="A D G" reference="fifteen">
      <parameters>A D G</parameters>
    </constraint>
    <constraint name="BEH" arity="3" scope="B E H" reference="fifteen">
      <parameters>B E H</parameters>
    </constraint>
    <constraint name="CFI" arity="3" scope="C F I" reference="fifteen">
      <parameters>C F I</parameters>
    </constraint>
    <constraint name="AEI" arity="3" scope="A E I" reference="fifteen">
      <parameters>A E I</parameters>
    </constraint>
    <constraint name="CEG" arity="3" scope="C E G" reference="fifteen">
      <parameters>C E G</parameters>
    </constraint>
  </constraints>
</instance>
