"""General constraints. It begins in `solve.py`, or under an objective in `optimize.py`.

This package uses the words of constraint programming. Arc consistency removes each value that some constraint
cannot be satisfied with, as unit propagation does for clauses, and bounds propagation does so only at the
ends of a domain. A Hall set is k variables of an allDifferent that have only k values among them, which no
other variable may then take. dom/wdeg branches on the variable with the fewest values for the failures of its
constraints, much as VSIDS follows conflicts.
"""
