"""Follow the objective of an XCSP3 file."""
