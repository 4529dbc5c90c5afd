"""Vector sweeps of BP and SP on clauses and colorings, and the blocks that they run over."""
