"""The tables of methods, optimizers and subsolvers. What a row names is imported when it first runs."""

from importlib import import_module
from typing import Any, Literal, NamedTuple


class Method(NamedTuple):
    """A value of `--method`."""

    entry: (
        str | None
    )  # From a `Problem`, its `Backend` and a `Run` to `Steps`. None for a list of subsolvers.
    messages: Literal["bp", "sp"] | None = None  # For a method that passes one kind.
    decimates: bool = False  # It follows decimation's schedule, and shares no sweep among threads.
    clusters: bool = False  # It fixes variables to sets of values.
    simplifies: bool = False  # Steps that keep some solution, but not every one, may come before it.
    rho: float = 1  # The default of `--rho`.


METHODS = {
    "auto": Method(None, simplifies=True),
    "pbp": Method("passing.perturbed:perturbed", "bp"),
    "psp": Method("passing.perturbed:perturbed", "sp"),
    "bp-dec": Method("passing.decimation:decimation", "bp", decimates=True),
    "sp-dec-s": Method("passing.decimation:decimation", "sp", decimates=True),
    "sp-dec-c": Method("passing.decimation:decimation", "sp", decimates=True, clusters=True),
    "bsp": Method("sat.backtracking_sp:backtracking_sp", "sp", decimates=True, rho=0.005),
    "complete": Method(None, simplifies=True),
}
METHOD_ALIASES = {"sp-dec": "sp-dec-c"}

# By `Objective.kind`: a function that improves an `Incumbent`, given a `Context`.
OPTIMIZERS = {
    "colors": "coloring.optimize:optimize",
    "soft clauses": "maxsat.solve:optimize",
    "aggregate": "csp.optimize:optimize",
}


class Row(NamedTuple):
    """A source of subsolvers. Among equal claims, the earlier goes first."""

    kind: str  # The list that it belongs to: "decision", or a kind of objective.
    names: str  # Those of its subsolvers, as `stage` has them.
    entry: str  # A class or function from that list's problem to a `Subsolver`, or to a list of them.


WALKS = "focused-walk clause-weighting tabu edge-weighting eviction memetic backtracking min-conflicts"
SUBSOLVERS = [
    Row("decision", "exact-cover", "csp.cover_search:subsolvers"),
    Row("decision", "psp pbp", "decision.passing:subsolvers"),
    Row("decision", WALKS, "decision.local_search:subsolvers"),
    Row("decision", "cdcl", "decision.clause_learning:subsolvers"),
    Row("parities", "gauss", "sat.recovery.parity:Gauss"),
    Row("easy colors", "eviction", "coloring.local_search:Galloping"),
    Row("colors", "clique", "coloring.bounds:Cliques"),
    Row("colors", "cdcl", "coloring.bounds:Refutation"),
    Row("colors", "psp pbp", "coloring.passing:subsolvers"),
    Row("colors", "eviction tabu edge-weighting memetic", "coloring.local_search:subsolvers"),
    Row("soft clauses", "pairwise-annealing", "maxsat.pairwise_annealing:PairwiseAnnealing"),
    Row("soft clauses", "psp", "maxsat.weighted_sp:WeightedSp"),
    Row("soft clauses", "clause-weighting", "maxsat.local_search:ClauseWeighting"),
    Row("soft clauses", "annealing", "maxsat.local_search:SimulatedAnnealing"),
    Row("soft clauses", "core-guided", "maxsat.cores:CoreGuided"),
    Row("soft clauses", "lns", "maxsat.lns:Neighborhoods"),
    Row("soft clauses", "model-improving", "maxsat.model_improving:ModelImproving"),
    Row("intervals", "interval-backtracking", "csp.intervals.branching:Branching"),
    Row("intervals", "interval-lns", "csp.intervals.lns:Lns"),
    Row("intervals", "cdcl", "csp.intervals.learning:BinaryLearning"),
    Row("aggregate", "neighborhoods", "csp.branching:Neighborhoods"),
    Row("aggregate", "backtracking", "csp.branching:Branching"),
    Row("aggregate", "cdcl", "csp.learning:Learning"),
]
COMPLETE = (
    "cdcl",
    "backtracking",
    "interval-backtracking",
    "core-guided",
    "lns",
    "model-improving",
)  # What `complete` runs.
FINISHERS = ("metropolis",)  # Stages that only ever follow message passing,
PRESOLVE = ("presolve", "simplification", "greedy", "dsatur", "misra-gries")  # and those that always run.


def load_entry(entry: str) -> Any:
    """The function that "module:name" stands for in `pmp_cli`."""
    module, name = entry.split(":")
    return getattr(import_module(f"pmp_cli.{module}"), name)
