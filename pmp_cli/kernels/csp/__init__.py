"""Propagation, message passing and search on networks of any factors."""
