"""Arc consistency on a network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pmp_cli.arrays import offsets_of
from pmp_cli.errors import Refuted
from pmp_cli.kernels.csp.core import NetworkLayout, Propagator
from pmp_cli.model.network import Network
from pmp_cli.stopping import checkpoint

SLICE = 20_000_000  # The work that a kernel does between two checkpoints.


def propagate(propagator: Propagator) -> bool:
    """Run to the fixed point, and return False on a contradiction."""
    while (consistent := propagator.run(SLICE)) is None:
        checkpoint()
    return consistent


def enforce(network: Network, keep_last: bool = False) -> Network:
    """Close the choices that no solution can use, and drop the factors that can no longer fail.

    With `keep_last`, the last factor stays in any case.
    """
    propagator = Propagator(NetworkLayout(network))
    if not propagate(propagator):
        raise Refuted("arc consistency empties a domain")
    kept = ~propagator.entailed
    kept[-1:] |= keep_last
    arities = np.diff(network.starts)
    edges = np.repeat(kept, arities)
    return replace(
        network,
        choices=network.choices.narrowed(propagator.allowed),
        kinds=network.kinds[kept],
        starts=offsets_of(arities[kept]),
        bounds=network.bounds[kept],
        scope=network.scope[edges],
        data=network.data[edges],
    )
