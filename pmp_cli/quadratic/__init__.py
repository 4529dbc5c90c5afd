"""Cuts, independent sets, covers, cliques and QUBOs. It begins in `solve.py`."""
