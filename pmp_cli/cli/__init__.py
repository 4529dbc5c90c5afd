"""The commands `pmp` and `pmp-sat`: a thin layer over the API, with one module for each subcommand."""

from pmp_cli.cli.startup import main, sat_main

__all__ = ["main", "sat_main"]
