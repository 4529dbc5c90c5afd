"""Graph coloring. It begins in `solve.py` with a number of colors, and in `optimize.py` without."""
