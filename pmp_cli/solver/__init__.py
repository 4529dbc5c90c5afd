"""An incremental SAT solver with the methods of PySAT's."""

from pmp_cli.solver.solver import Solver

__all__ = ["Solver"]
