"""The names of methods and subsolvers, which options are checked against before any search is imported."""

from typing import Literal, NamedTuple


class Method(NamedTuple):
    """A value of `--method`."""

    messages: Literal["bp", "sp"] | None = None  # The kind that it passes. None for a portfolio.
    decimates: bool = False  # It follows decimation's schedule, and shares no sweep among threads.
    clusters: bool = False  # It fixes variables to sets of values.
    releases: bool = False  # It frees fixed variables again.
    simplifies: bool = False  # Steps that keep some solution, but not every one, may come before it.
    rho: float = 1  # The default of `--rho`.


METHODS = {
    "auto": Method(simplifies=True),
    "pbp": Method("bp"),
    "psp": Method("sp"),
    "bp-dec": Method("bp", decimates=True),
    "sp-dec-s": Method("sp", decimates=True),
    "sp-dec-c": Method("sp", decimates=True, clusters=True),
    "bsp": Method("sp", decimates=True, releases=True, rho=0.005),
    "complete": Method(simplifies=True),
}
METHOD_ALIASES = {"sp-dec": "sp-dec-c"}

# As `stage` has them. `--method complete` runs the first list, and `auto` both.
COMPLETE = ["cdcl", "backtracking", "interval-backtracking", "core-guided", "highs"]
SUBSOLVERS = [
    *COMPLETE,
    *("psp", "pbp"),
    *("focused-walk", "clause-weighting", "gauss"),  # Formulas.
    *("tabu", "edge-weighting", "eviction", "memetic", "clique"),  # Graphs.
    "pairwise-annealing",  # MaxSAT.
    *("min-conflicts", "exact-cover", "neighborhoods", "interval-lns"),  # General constraints.
]
FINISHERS = ("metropolis", "annealing")  # Stages that only ever follow message passing,
# and those that always run.
PRESOLVE = ("presolve", "simplification", "greedy", "dsatur", "misra-gries", "periodic")

PROBLEMS = ("coloring", "max-cut", "independent-set", "vertex-cover", "clique")  # To find in a graph.
OF_MATRIX = ("columns", "rows")  # The colorings that take a matrix of any shape.
