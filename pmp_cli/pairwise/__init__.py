"""Simulated annealing on variables of 0 and 1 that interact in pairs."""
