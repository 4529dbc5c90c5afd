"""Edge lists, as SNAP, NetworkX, igraph, pandas, R and spreadsheets write them."""

from pmp_cli.formats.edges.reader import parse

__all__ = ["parse"]
