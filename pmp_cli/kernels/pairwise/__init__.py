"""Annealing on fields and couplings."""
