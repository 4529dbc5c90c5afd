"""Whether a problem has so many short loops that BP's figures are worthless.

BP takes the neighbors of a variable to be independent without it. That holds on a random problem, whose few
loops meet by chance. It fails where the constraints of a variable meet again and again: in its neighbors, as
in circuits and repeated clauses, or one step further, as in grids and cliques.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.model.network import Network
from pmp_cli.model.problems import Coloring, Formula, Problem
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen against exact counts of random formulas and graphs, grids, the corpus and the public graphs."""

    probes: int = 200  # Variables.
    steps: int = 2000  # At most, from a variable.
    crowded: float = 0.5  # The share of all variables that may be the neighbors of one.
    excess: float = 0.05  # The share of the steps that may reach a variable again, beyond chance.


TUNING = Tuning()


def _scopes(problem: Problem) -> tuple[Int64s, Int32s]:
    if isinstance(problem, Formula):
        return problem.starts, np.abs(problem.literals) - 1
    if isinstance(problem, Coloring):
        return np.arange(0, problem.ends.size + 1, 2), problem.ends.ravel()
    assert isinstance(problem, Network)
    return problem.starts, problem.scope


def has_short_loops(problem: Problem) -> bool:
    starts, scope = _scopes(problem)
    if not len(scope):
        return False
    degrees = np.bincount(scope)
    offsets, constraints = (
        offsets_of(degrees),
        np.arange(len(starts) - 1).repeat(np.diff(starts))[np.argsort(scope)],
    )
    population = len(scope) ** 2 / float(degrees @ degrees)  # As chance sees it, which favors high degrees.

    def step(ends: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """From each variable and the constraint that led to it, to those of its other constraints."""
        reached: list[tuple[int, int]] = []
        for variable, last in ends:
            for one in constraints[offsets[variable] : offsets[variable + 1]].tolist():
                members = scope[starts[one] : starts[one + 1]].tolist() if one != last else ()
                reached += [(other, one) for other in members if other != variable]
                if len(reached) > TUNING.steps:
                    return reached
        return reached

    counts = np.zeros((2, 3))  # For one step and for two: the steps, the variables, and those by chance.
    probes = scope[np.random.default_rng(0).integers(len(scope), size=TUNING.probes)].tolist()
    for variable in probes:
        near = step([(variable, -1)])
        for row, reached in zip(counts, (near, near + step(near)), strict=True):
            by_chance = population * -np.expm1(-len(reached) / population)
            row += len(reached), len({other for other, _ in reached}), by_chance
    steps, distinct, expected = counts.T
    crowded = steps[0] > TUNING.crowded * len(probes) * np.count_nonzero(degrees)
    return bool(crowded or (expected - distinct > TUNING.excess * steps).any())
