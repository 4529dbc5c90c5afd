<instance format="XCSP3" type="COP">
<variables><var id="x"> 0..9 </var><var id="y"> 0..9 </var></variables>
<constraints><intension> lt(x,y) </intension></constraints>
<objectives><maximize> x </maximize></objectives>
</instance>
