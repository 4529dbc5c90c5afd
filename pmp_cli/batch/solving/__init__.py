"""The task of solving one file, which is the same in this process, in a worker and on a cluster."""

from pmp_cli.batch.solving.runner import solve_file

__all__ = ["solve_file"]
