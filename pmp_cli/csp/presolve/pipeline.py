"""The steps of presolve for general constraints, in their order.

1. Each constraint is lowered, or rewritten, to one or more factors (see `model/factors.py`), which form a
   network. A relation is stored once for each combination of domains that uses it, and the binary relations
   on one pair of variables are merged. Before that, the result of an `element` over constants loses the
   values that are not among them. The members of a large group that differ only in their variables are
   lowered once.
2. Propagation closes values and drops factors that can no longer fail. An empty domain proves UNSATISFIABLE.
3. A network with at most two values left for each variable and at most 8 clauses for each factor becomes a
   formula. One whose factors all say that two variables differ becomes a list coloring. Both go to the vector
   kernels. An allDifferent over three or more variables keeps a network here. So do not-equal pairs over 5 or
   more values that are covered by cliques with no value to spare, as in a Latin square: each clique becomes
   an allDifferent.
"""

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
