"""Propagation and search on bounds, for variables of any width."""
