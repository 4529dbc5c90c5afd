"""General constraints: presolve, sweeps, walks, clauses, and the search under an objective in `solve.py`."""
