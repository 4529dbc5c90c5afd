"""A lowered problem as clauses on Booleans, with what each of those says about its variables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Floats, Int32s, Int64s
from pmp_cli.cdcl.clauses import ClauseSink
from pmp_cli.cdcl.encoding import Decoder, Encoding
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.propagation import residual
from pmp_cli.model.problems import Coloring, Formula, Problem

NOISE = 1e-13  # A difference of two probabilities that is so small a part of them comes from rounding.


class Booleans(NamedTuple):
    """A variable and the Booleans that it owns determine each other. Any other Boolean need only exist."""

    starts: Int64s
    literals: Int32s
    owners: Int64s  # [Boolean]: the variable, or −1.
    # [choice]: it is taken if the first literal holds, and not the second, which implies the first or is 0.
    reached: Int64s
    passed: Int64s
    decoder: Decoder

    def beliefs(self, probabilities: Floats) -> Floats:
        """[choice], from [Boolean, (true, false)]."""
        by_literal = np.concatenate([[0], probabilities[:, 0], probabilities[::-1, 1]])
        beliefs = by_literal[self.reached] - by_literal[self.passed]
        return np.asarray(beliefs * (beliefs > NOISE * by_literal[self.passed]))


def booleans_of(problem: Problem, encoding: Encoding) -> Booleans:
    """Raises `Refuted` if a clause is empty."""
    sink, choices = ClauseSink(), problem.choices
    decoder = encoding.load(sink)
    variables = np.repeat(np.arange(len(choices)), np.diff(choices.offsets))
    if isinstance(problem, Formula):
        reached = exactly = (variables + 1) * np.tile([-1, 1], len(choices))
        passed = np.zeros_like(reached)
    elif isinstance(problem, Coloring):
        reached = exactly = np.arange(1, len(variables) + 1)
        passed = np.zeros_like(reached)
    else:
        from pmp_cli.csp.encoding.network import LoadedNetwork

        assert isinstance(decoder, LoadedNetwork)
        reached, passed, exactly = decoder.order.by_choice()
    owners = np.full(sink.variables + 1, -1)
    owners[np.abs(reached)] = owners[np.abs(exactly)] = variables

    if sink.has_empty_clause:
        raise Refuted("a constraint cannot hold")
    starts, literals, _ = residual(*sink.arrays(), np.ones(2 * sink.variables, np.uint8))  # Without repeats.
    return Booleans(starts, literals, owners[1:], reached, passed, decoder)
