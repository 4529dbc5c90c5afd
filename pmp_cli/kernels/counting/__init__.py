"""Kernels of exact counting."""
