"""Lowering and propagation before the search."""
