"""Local search and annealing on weighted clauses."""
