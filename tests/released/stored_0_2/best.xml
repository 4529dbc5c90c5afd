<instance format="XCSP3" type="COP">
  <variables><array id="x" size="[3]"> 1..4 </array></variables>
  <constraints><allDifferent> x[] </allDifferent></constraints>
  <objectives><maximize type="sum"><list> x[] </list><coeffs> 1 2 3 </coeffs></maximize></objectives>
</instance>
