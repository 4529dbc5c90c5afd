"""Pick the backend for a problem."""

from __future__ import annotations

from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.portfolio.engines import Backend


def backend_for(problem: Problem) -> Backend:
    """Each is imported only when needed, to keep start-up short."""
    if isinstance(problem, Formula):
        from pmp_cli.sat.backend import ClauseBackend

        return ClauseBackend(problem)
    if isinstance(problem, Coloring):
        from pmp_cli.coloring.backend import ColoringBackend

        return ColoringBackend(problem)
    from pmp_cli.csp.backend import NetworkBackend
    from pmp_cli.model.network import Network

    assert isinstance(problem, Network)
    return NetworkBackend(problem)
