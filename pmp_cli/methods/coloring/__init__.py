"""Color a graph with as few colors as can be found."""
