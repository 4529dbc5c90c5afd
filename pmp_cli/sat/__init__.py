"""Formulas of clauses: presolve, sweeps, walks and the encoding for CDCL."""
