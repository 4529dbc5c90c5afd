"""Flatten constraints to the primitives of the interval engine, at a cost that no width changes."""
