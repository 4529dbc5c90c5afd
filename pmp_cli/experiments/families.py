"""Families of random instances, and the densities at which their solutions change character."""

from typing import NamedTuple

from pmp_cli.errors import InputError
from pmp_cli.experiments import generators
from pmp_cli.model.graph import FactorGraph

KINDS = ("ksat", "coloring")

# As in the paper's table of random CSPs, with two corrections. It calls 8.46 a second dynamical transition of
# 4-COL, where the other families have condensation. Its last three figures for 9-COL cannot hold, as they lie
# above 37.3, where the expected number of 9-colorings vanishes.
THRESHOLDS = {
    "3-SAT": {"dynamical, condensation": 3.86, "satisfiability": 4.268},
    "4-SAT": {"dynamical": 9.38, "condensation": 9.547, "rigidity": 9.88, "satisfiability": 9.931},
    "3-COL": {"dynamical, condensation": 4.0, "rigidity": 4.66, "satisfiability": 4.687},
    "4-COL": {"dynamical": 8.353, "condensation": 8.46, "rigidity": 8.83, "satisfiability": 8.901},
    "9-COL": {"dynamical": 33.45},
}


class Family(NamedTuple):
    """Random k-SAT on n variables, or k-coloring of random graphs on n vertices."""

    kind: str
    k: int
    n: int
    planted: bool = False

    @property
    def problem(self) -> str:
        return f"{'planted ' if self.planted else ''}{self.k}-{'SAT' if self.kind == 'ksat' else 'COL'}"

    @property
    def title(self) -> str:
        return f"{self.problem}, N = {self.n:,}"

    @property
    def colors(self) -> int | None:
        return None if self.kind == "ksat" else self.k

    @property
    def thresholds(self) -> dict[str, float]:
        return THRESHOLDS.get(self.problem, {})

    def check(self, alpha: float) -> None:
        """Raise unless instances of this density can be generated."""
        if self.kind not in KINDS:
            raise InputError(f"the family must be one of {', '.join(KINDS)}, not {self.kind!r}")
        generators.POSITIVE.validate("k", self.k)
        if self.kind == "ksat":
            generators.count_clauses(self.k, self.n, alpha)
        else:
            generators.count_edges(self.n, alpha, self.k if self.planted else None)

    def instance(self, alpha: float, seed: int) -> FactorGraph:
        """What `pmp generate` writes for the same arguments."""
        if self.kind == "ksat":
            return generators.random_ksat(self.k, self.n, alpha, seed, self.planted)
        return generators.random_graph(self.n, alpha, seed, self.k if self.planted else None)
