"""The steps of presolve for general constraints, in their order."""

from __future__ import annotations

from dataclasses import replace

from pmp_cli.csp.presolve.consistency import enforce
from pmp_cli.csp.presolve.narrowing import narrowed_domains
from pmp_cli.csp.presolve.packing import pack
from pmp_cli.csp.presolve.permutations import as_permutations
from pmp_cli.csp.presolve.specialization import as_coloring, as_formula
from pmp_cli.errors import Refuted
from pmp_cli.model.factors import Lowering
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.network import Network
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.stopping import checkpoint


def lowering_of(graph: FactorGraph) -> Lowering:
    """The factors of all the constraints. Raises `Refuted`."""
    lowering = Lowering(narrowed_domains(graph))
    if not all(map(len, lowering.domains)):
        raise Refuted("a variable has an empty domain")
    for constraint in graph.constraints:
        checkpoint()
        constraint.lower(lowering)
    return lowering


def lower(graph: FactorGraph, specialize: bool = True) -> Formula | Coloring | Network:
    """Lower, pack and propagate. Without `specialize`, the result is always a `Network`. Raises `Refuted`."""
    packed = pack(lowering_of(graph), graph.variables)
    network = enforce(packed)
    if not specialize:
        return network
    if permutations := as_permutations(replace(packed, choices=network.choices)):
        network = enforce(permutations)
    return as_formula(network) or as_coloring(network) or network
