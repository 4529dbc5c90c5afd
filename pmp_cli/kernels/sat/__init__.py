"""Simplification and local search on clauses."""
