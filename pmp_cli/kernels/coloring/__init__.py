"""Cliques, cores, greedy coloring and local search on graphs."""
