"""Graph coloring: presolve, sweeps, walks, bounds, and the search for the fewest colors in `solve.py`."""
