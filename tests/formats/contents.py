"""What a formula or a graph holds, as plain Python values to compare."""

from itertools import pairwise


def clauses_of(graph):
    (block,) = graph.constraints
    return [block.literals[start:end].tolist() for start, end in pairwise(block.starts)]


def edges_of(graph):
    """With vertices from 1, as in a file."""
    (block,) = graph.constraints
    return [(a + 1, b + 1) for a, b in block.ends.tolist()]


def contents(graph):
    return graph.variables, clauses_of(graph) if graph.format == "cnf" else edges_of(graph)
