"""Perturbed message passing for constraint satisfaction problems.

The names below load on first use, so that importing the package costs nothing and starts no thread.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pmp_cli.version import __version__

if TYPE_CHECKING:
    from pmp_cli.api import count, marginals, sample, solutions, solve
    from pmp_cli.errors import InputError, NoEstimate, PmpError, Refuted, UnsupportedError
    from pmp_cli.explanation.explaining import explain
    from pmp_cli.explanation.report import Culprit, Explanation
    from pmp_cli.formats import read
    from pmp_cli.formats.memory import from_clauses, from_edges, from_tables
    from pmp_cli.formats.memory.quadratic import from_ising, from_qubo
    from pmp_cli.integrations.coloring import color
    from pmp_cli.integrations.dimod_sampler import DimodSampler as DimodSampler
    from pmp_cli.integrations.pycsp3_models import solve_pycsp3
    from pmp_cli.model.graph import FactorGraph
    from pmp_cli.options import Options
    from pmp_cli.result import Count, Effort, Marginals, Progress, Result, Statistics, Status, Step, Trace
    from pmp_cli.solver import Solver

__all__ = [
    "Count",
    "Culprit",
    "Effort",
    "Explanation",
    "FactorGraph",
    "InputError",
    "Marginals",
    "NoEstimate",
    "Options",
    "PmpError",
    "Progress",
    "Refuted",
    "Result",
    "Solver",
    "Statistics",
    "Status",
    "Step",
    "Trace",
    "UnsupportedError",
    "__version__",
    "color",
    "count",
    "explain",
    "from_clauses",
    "from_edges",
    "from_ising",
    "from_qubo",
    "from_tables",
    "marginals",
    "read",
    "sample",
    "solutions",
    "solve",
    "solve_pycsp3",
]
_HOMES = {
    "api": "count marginals sample solutions solve",
    "errors": "InputError NoEstimate PmpError Refuted UnsupportedError",
    "explanation.explaining": "explain",
    "explanation.report": "Culprit Explanation",
    "formats": "read",
    "formats.memory": "from_clauses from_edges from_tables",
    "formats.memory.quadratic": "from_ising from_qubo",
    "integrations.coloring": "color",
    "integrations.dimod_sampler": "DimodSampler",  # Not in `__all__`, since it needs an extra.
    "integrations.pycsp3_models": "solve_pycsp3",
    "model.graph": "FactorGraph",
    "options": "Options",
    "result": "Count Effort Marginals Progress Result Statistics Status Step Trace",
    "solver": "Solver",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return globals().setdefault(name, getattr(import_module(f"{__name__}.{home}"), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
