"""Loading a network's clauses into the CDCL library, and reading its models."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.cdcl.clauses import ClauseSink
from pmp_cli.cdcl.encoding import Encoding
from pmp_cli.cdcl.solver import NO_WALK
from pmp_cli.csp.encoding.sink import Sink, spans
from pmp_cli.csp.encoding.size import literals_by_factor, literals_of
from pmp_cli.model.network import Kind, Network
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning

MOST_LITERALS = 40_000_000
BATCH_LITERALS = 1_000_000  # Encoded at once, which bounds the memory and the time between two checkpoints.


@tuning
class Tuning:
    """Learning pays where many small factors interact. Large tables, wide sums and dense relations on a few
    variables take many literals for each, and there the backtracker is the faster."""

    full_weight: float = 1.5
    least_cdcl_weight: float = 1 / 6
    ample_literals: int = 1_500_000  # The weight of CDCL is full up to this many,
    ample_literals_a_variable: int = 700  # and this many for each variable.


TUNING = Tuning()


class NetworkEncoding(Encoding):
    """Every solution has a model."""

    settings = NO_WALK

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def literals(self) -> int:
        return literals_of(self.network)

    @property
    def cdcl_weight(self) -> float:
        ample = min(TUNING.ample_literals, TUNING.ample_literals_a_variable * len(self.network.choices))
        return max(TUNING.least_cdcl_weight, TUNING.full_weight * min(1, ample / max(1, self.literals)))

    def load(self, cdcl: ClauseSink) -> LoadedNetwork:
        loaded = LoadedNetwork(self.network, cdcl, len(self.network.kinds))
        loaded.sums.flush()
        return loaded


class GoalEncoding(NetworkEncoding):
    """The last factor is a sum under a ceiling, which can be lowered as far as `floor` once it is loaded."""

    def __init__(self, network: Network, floor: int) -> None:
        super().__init__(network)
        self.floor = floor

    def load(self, cdcl: ClauseSink) -> LoadedGoal:
        return LoadedGoal(self.network, cdcl, self.floor)


class LoadedNetwork:
    """The `Decoder` of a network whose first so many `factors` it has added to a library."""

    def __init__(self, network: Network, cdcl: ClauseSink, factors: int) -> None:
        from pmp_cli.csp.encoding import diagrams, distinct, global_constraints, matrices
        from pmp_cli.csp.encoding.order import OrderEncoding
        from pmp_cli.csp.encoding.sums import Sums
        from pmp_cli.csp.encoding.terms import sums_of

        self.order = encoding = OrderEncoding(network, Sink(cdcl))
        self.sums = Sums(encoding.sink)
        of_kind = {kind: np.flatnonzero(network.kinds[:factors] == kind) for kind in Kind}
        sizes = literals_by_factor(network)
        for kind, encode in (
            (Kind.MATRIX, matrices.encode),
            (Kind.DIAGRAM, diagrams.encode),
            (Kind.DISTINCT, distinct.encode),
        ):
            for batch in _batches(of_kind[kind], sizes):
                encode(encoding, batch)
        for factor in of_kind[Kind.CIRCUIT].tolist():
            global_constraints.encode_circuit(encoding, factor)
        for factor in of_kind[Kind.CHANNEL].tolist():
            global_constraints.encode_channel(encoding, factor)
        sums = sums_of(encoding, of_kind[Kind.LINEAR])
        for factor in of_kind[Kind.CUMULATIVE].tolist():
            sums += global_constraints.loads_of(encoding, factor)
        self.sums.require(sums)

    def sample(self, model: Bools) -> Int32s:
        return self.order.sample(model)

    def determining(self, variables: Int64s) -> Int64s:
        bases = self.order.bases
        _, slots = spans(bases[variables], bases[variables + 1] - bases[variables])
        return np.abs(self.order.at_least[slots])

    def other_than(self, variables: Int64s, positions: Int32s) -> list[int]:
        slots, at_least = self.order.bases[variables] + positions, self.order.at_least
        return [*(-at_least[slots]).tolist(), *at_least[slots + 1].tolist()]


def _batches(factors: Int64s, sizes: Floats) -> Iterator[Int64s]:
    cuts = np.flatnonzero(np.diff(np.cumsum(sizes[factors]) // BATCH_LITERALS)) + 1
    for batch in np.split(factors, cuts) if len(factors) else ():
        checkpoint()
        yield batch


class LoadedGoal(LoadedNetwork):
    def __init__(self, network: Network, cdcl: ClauseSink, floor: int) -> None:
        from pmp_cli.csp.encoding.terms import sums_of

        goal = len(network.kinds) - 1
        super().__init__(network, cdcl, goal)
        [total] = sums_of(self.order, np.array([goal]))
        self._floor, self._ceiling = floor, int(network.bounds[goal, 1])
        self._shift = total.high - self._ceiling
        self._at_most = self.sums.meter(total.terms, floor + self._shift, total.high)
        self.sums.flush()

    def at_most(self, ceiling: int) -> int:
        """A literal that keeps the total at or below this, and may be true in the model of any that is."""
        assert self._floor <= ceiling <= self._ceiling
        literal = self._at_most(ceiling + self._shift)
        self.sums.flush()
        return literal
