"""Building problems from Python objects: clause lists, edge lists or graph objects, and tables."""

from pmp_cli.formats.memory.formulas import from_clauses
from pmp_cli.formats.memory.graphs import from_edges
from pmp_cli.formats.memory.problems import as_factor_graph
from pmp_cli.formats.memory.tables import from_tables

__all__ = ["as_factor_graph", "from_clauses", "from_edges", "from_tables"]
