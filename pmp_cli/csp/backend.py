"""The backend for any `Network`.

- `min-conflicts`: Takes a broken factor and makes the best change to one of its variables. Factors that stay
  broken gain weight. Sums count their distance from the bounds, and auxiliary variables follow the variables
  that define them. With less noise, it also finishes the attempts of message passing.
- `backtracking`: Depth-first search with propagation, dom/wdeg and last conflict. Wide domains are
  halved. It restarts by Luby's sequence with a growing unit, and keeps what it has refuted as nogoods. If it
  fails at the root, the answer is UNSATISFIABLE.
"""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pmp_cli import limits
from pmp_cli.csp.lifting import Lifting
from pmp_cli.csp.sweeps import NetworkEngine, sweep_cost
from pmp_cli.csp.walks import NetworkSearch
from pmp_cli.kernels.csp.core import (
    Backtracking,
    Beliefs,
    MinConflicts,
    NetworkLayout,
    Surveys,
    belief_entries,
)
from pmp_cli.model.network import Network
from pmp_cli.portfolio.engines import Candidate, Engine, LocalSearch, Messages, Order

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding

BACKTRACKING_PRIORITY = 5  # Beside 1 for local search and message passing together. It decides most files.


class NetworkBackend:
    """A `Backend`. Sweeps are always in float64 and on one thread."""

    shares_sweeps = False
    structured = misleading = True
    mends_tail = False

    def __init__(self, network: Network) -> None:
        self._network = network
        self._layout = NetworkLayout(network)

    @cached_property
    def _lifting(self) -> Lifting:
        return Lifting(self._network)

    def cost(self, messages: Messages) -> float:
        """Infinite where `engine` would refuse."""
        if not messages.survey:
            fits = belief_entries(self._layout) <= limits.MESSAGE_SIZE.value
            return sweep_cost(self._layout.costs, self._network.choices.allowed) if fits else math.inf
        if not self._lifting.affordable:
            return math.inf
        return sweep_cost(self._lifting.costs, self._network.choices.allowed)

    def engine(self, messages: Messages) -> Engine:
        if not messages.survey:
            limits.MESSAGE_SIZE.check(belief_entries(self._layout))
            return NetworkEngine(Beliefs(self._layout, messages.soft), self._layout.costs)
        lifts, tables = self._lifting.tables
        surveys = Surveys(NetworkLayout(self._lifting.network), lifts, tables, messages.parisi)
        return NetworkEngine(surveys, self._lifting.costs)

    def candidates(self, messages: Messages) -> list[Candidate]:
        return [Candidate(Order.VARIABLES, NetworkBackend.engine)]

    def finisher(self) -> LocalSearch:
        return NetworkSearch("min-conflicts", partial(MinConflicts, self._layout, noise=0.0, patience=100))

    def searchers(self) -> list[LocalSearch]:
        return [
            NetworkSearch(
                "backtracking", partial(Backtracking, self._layout), BACKTRACKING_PRIORITY, systematic=True
            ),
            NetworkSearch("min-conflicts", partial(MinConflicts, self._layout, noise=0.02, patience=1000), 2),
        ]

    def encoding(self, keep_all: bool) -> Encoding | None:
        from pmp_cli.csp.encoding import MOST_LITERALS, NetworkEncoding

        encoding = NetworkEncoding(self._network)
        return encoding if encoding.literals <= MOST_LITERALS else None

    def stand_in(self, scale: int, seed: int) -> None:
        return None
