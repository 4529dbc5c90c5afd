"""Integer expressions: their trees, their value under an assignment, and their lowering to factors."""
