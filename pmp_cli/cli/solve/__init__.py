"""`pmp solve`."""

from pmp_cli.cli.solve.solve_command import command

__all__ = ["command"]
