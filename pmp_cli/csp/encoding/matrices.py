"""Binary relations.

A forbidden corner of the matrix is one clause on two order literals, so that x + 3 ≤ y needs no others. What
is left of a row becomes the clause of its supports (Gent, 2002), or a clause against each of its gaps.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pmp_cli.arrays import Bools, Int64s
from pmp_cli.csp.encoding.order import OrderEncoding
from pmp_cli.csp.encoding.sink import changes, spans

SUPPORTS_A_GAP = 5
MOST_LONE_SUPPORTS = 256  # In a wider domain, a lone support is not worth the literals for equality.


def encode(encoding: OrderEncoding, factors: Int64s) -> None:
    network, sink, at_least, ranks = encoding.network, encoding.sink, encoding.at_least, encoding.ranks
    _, edges = encoding.edges_of(factors)
    sides, slots, rows = encoding.choices_of(edges)
    others = network.scope[edges[sides ^ 1]]
    leading = sides % 2 == 0  # These rows alone say all. The other side's only help propagation.

    # A row with k runs has k + 1 gaps, as slots of the other variable.
    runs = np.concatenate([network.runs, [[0, 0]]])
    counts = network.row_starts[rows + 1] - network.row_starts[rows]
    owners, after = spans(network.row_starts[rows], counts + 1)
    first = changes(owners)
    last, bases = np.roll(first, -1), encoding.bases[others[owners]]
    begins = np.where(first, bases, bases + runs[after - 1, 1])
    ends = np.where(last, encoding.bases[others[owners] + 1] - 1, bases + runs[after, 0])
    sizes = ranks[ends] - ranks[begins]

    left = sizes > 0
    left[first] &= ~_corners(encoding, sides, slots, leading, ends[first], 1)
    left[last] &= ~_corners(encoding, sides, slots, leading, begins[last], -1)
    forbidden = np.add.reduceat(sizes, np.flatnonzero(first))
    allowed = encoding.counts[others] - forbidden
    lone = (allowed == 1) & (forbidden < MOST_LONE_SUPPORTS)
    gaps = np.bincount(owners[left], minlength=len(rows))
    supported = (forbidden > 1) & (lone | (allowed <= SUPPORTS_A_GAP * gaps))

    inner = np.flatnonzero(supported[owners] & ~last)
    _, supports = spans(ranks[ends[inner]], ranks[begins[inner + 1]] - ranks[ends[inner]])
    literals = encoding.takes(encoding.open_slots[supports])
    sink.add_runs(allowed[supported], literals, -encoding.takes(slots[supported]))

    left &= ~supported[owners]
    at = left & (sizes == 1) & leading[owners]
    sink.add(-encoding.takes(slots[owners[at]]), -encoding.takes(encoding.open_slots[ranks[begins[at]]]))
    at = left & (sizes > 1)
    sink.add(-encoding.takes(slots[owners[at]]), -at_least[begins[at]], at_least[ends[at]])


def _corners(
    encoding: OrderEncoding, sides: Int64s, slots: Int64s, leading: Bools, limits: Int64s, sign: int
) -> Bools:
    """Each row keeps the other variable from `limits` on, or for a negative sign below them.

    State what all the rows up to one, or from one on, agree on. Return the rows of which that says all.
    """
    apart = sides * (2 * len(encoding.at_least))
    covered = np.zeros(len(slots), bool)
    for step, outside in ((1, encoding.at_least[slots + 1]), (-1, -encoding.at_least[slots])):
        shift: Any = step * apart[::step]
        common = (np.minimum.accumulate(sign * limits[::step] - shift) + shift) * sign
        widest = np.roll(changes(common, shift), -1)[::step] & leading
        kept = sign * encoding.at_least[common[::step][widest]]
        encoding.sink.add(outside[widest], kept)
        covered |= common[::step] == limits
    return covered
