"""Formulas of clauses: presolve, recovery, sweeps, walks and the encoding. It begins in `solve.py`."""
