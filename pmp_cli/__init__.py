"""Perturbed message passing for constraint satisfaction problems."""
