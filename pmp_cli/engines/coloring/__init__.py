"""Engines and searches for problems made of not-equal constraints alone."""
