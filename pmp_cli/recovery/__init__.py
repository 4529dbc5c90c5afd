"""Recovering the factor graph behind a formula, as docs/encoded.md describes."""
