"""Better cuts, sets and energies.

Annealing does most of the work, on the weights themselves. The searches that can prove an optimum get a share
that falls with the size of the problem: branch and bound on cliques, and core-guided search and HiGHS on
clauses, which are made only if those get a turn.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bytes
from pmp_cli.maxsat.problem import MaxSat
from pmp_cli.model.quadratic import Quadratic, Qubo
from pmp_cli.model.vertex_sets import VertexSet, vertex_set_of
from pmp_cli.pairwise.annealing import PairwiseAnnealing
from pmp_cli.pairwise.model import PENALTY, PairwiseModel
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.selection import chosen
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.quadratic.cliques import CliqueBranching, CliqueGraph, CliqueWalk
from pmp_cli.quadratic.proving import ThroughClauses, by_method
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Annealing weighs 1. Chosen on Gset, the public graphs, and generated graphs and QUBOs."""

    # A proof is likely up to this many pairs, in a cut or a QUBO and in a set. Past that, the weight of the
    # searches for one falls with the square of the size,
    provable_pairs: int = 300
    provable_exclusions: int = 3000
    least_weight: float = 1 / 100  # down to this.
    complement: float = 4  # A complement is built if it has at most so many times the edges,
    small_complement: int = 100_000  # or at most these.
    walk_weight: float = 0.5
    patience: float = 1 / 8  # Of the usual, where no proof is likely: annealing finds its best early.


TUNING = Tuning()


class Annealing(PairwiseAnnealing):
    def __init__(self, qubo: Qubo, vertex_set: VertexSet | None, pairs: int) -> None:
        self.qubo, self.vertex_set, self.size = qubo, vertex_set, len(qubo.biases) + pairs

    def build(self) -> PairwiseModel:
        if self.vertex_set is None:
            return PairwiseModel(
                self.qubo.biases.astype(float), self.qubo.ends, self.qubo.couplings.astype(float)
            )
        ends, vertices = self.vertex_set.exclusions(), self.vertex_set.vertices
        return PairwiseModel(np.full(vertices, -1.0), ends, np.full(len(ends), PENALTY), packing=1)

    def offer(self, sample: Bytes) -> Report | None:
        best, flipped = self.best, self.vertex_set is not None and not self.vertex_set.inside
        assert best.objective is not None and best.cost is not None
        values = best.graph.domains.sets[0][sample ^ flipped]
        return (
            Report(self.name, values=values)
            if best.objective.better(best.objective.cost(values), best.cost)
            else None
        )


def solve(best: Incumbent, context: Context) -> None:
    if context.method.messages is not None:
        by_method(best, context)
        return
    objective, graph = best.objective, best.graph
    assert isinstance(objective, Quadratic)
    qubo = objective.qubo()
    vertex_set = vertex_set_of(graph)
    outside = 0 if vertex_set is None else 1 - vertex_set.inside
    best.accept(Report("presolve", values=np.full(graph.variables, graph.domains.sets[0][outside])))
    best.accept(Report("presolve", bound=objective.bound(_least(qubo)), proof="every term is at its best"))

    if vertex_set is None:
        pairs, subsolvers = len(qubo.ends), _for_energies(qubo)
    else:
        pairs, subsolvers = vertex_set.count, _for_sets(qubo, vertex_set)
    patience = Patience.optimizing(graph.variables + 2 * pairs, provable=vertex_set is not None)
    if vertex_set is None and pairs > TUNING.provable_pairs:
        patience = Patience(TUNING.patience * patience.sweep_work)
    Portfolio(chosen(subsolvers, context.options), best, context).solve(patience)


def _least(qubo: Qubo) -> int:
    """A bound from each term alone. Written in spins, as a cut is, the terms often give a better one."""
    spin_biases = 2 * qubo.biases
    for side in qubo.ends.T:
        np.add.at(spin_biases, side, qubo.couplings)
    middle = 2 * int(qubo.biases.sum()) + int(qubo.couplings.sum())
    in_spins = middle - int(np.abs(spin_biases).sum()) - int(np.abs(qubo.couplings).sum())
    in_bits = int(np.minimum(qubo.biases, 0).sum()) + int(np.minimum(qubo.couplings, 0).sum())
    return qubo.constant + max(in_bits, -(-in_spins // 4))


def _proving_weight(pairs: int, provable: int) -> float:
    return max(TUNING.least_weight, min(1, provable / max(1, pairs)) ** 2)


def _for_energies(qubo: Qubo) -> list[Subsolver]:
    pairs = len(qubo.ends)
    weight = _proving_weight(pairs, TUNING.provable_pairs)
    return [Annealing(qubo, None, pairs), ThroughClauses("core-guided", _core_guided, pairs, weight)]


def _for_sets(qubo: Qubo, vertex_set: VertexSet) -> list[Subsolver]:
    subsolvers: list[Subsolver] = []
    has_complement = vertex_set.missing <= max(TUNING.small_complement, TUNING.complement * vertex_set.count)
    if vertex_set.is_clique or has_complement:
        cliques = CliqueGraph(vertex_set)
        subsolvers += CliqueBranching(cliques, 1), CliqueWalk(cliques, TUNING.walk_weight)
    if has_complement or not vertex_set.is_clique:
        pairs = vertex_set.missing if vertex_set.is_clique else vertex_set.count
        weight = _proving_weight(pairs, TUNING.provable_exclusions)
        subsolvers += [
            Annealing(qubo, vertex_set, pairs),
            ThroughClauses("core-guided", _core_guided, pairs, weight / 2),
            ThroughClauses("highs", _highs, pairs, weight / 2),
        ]
    return subsolvers


def _core_guided(problem: MaxSat) -> Subsolver:
    from pmp_cli.maxsat.cores import CoreGuided

    return CoreGuided(problem)


def _highs(problem: MaxSat) -> Subsolver | None:
    from pmp_cli.maxsat.linearization import highs_subsolvers

    return next((subsolver for subsolver in highs_subsolvers(problem) if subsolver.proves), None)
