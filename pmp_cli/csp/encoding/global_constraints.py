"""Global constraints: channels, circuits and tasks on a resource."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.csp.encoding.order import OrderEncoding
from pmp_cli.csp.encoding.sink import FALSE, TRUE, changes
from pmp_cli.csp.encoding.terms import Bounded, Term
from pmp_cli.stopping import checkpoint


def _pointers(encoding: OrderEncoding, first: int, end: int, targets: int) -> tuple[Int64s, Int64s, Int64s]:
    """For each open position of these edges: its edge's index, its label, and its literal.

    A label that is not one of so many `targets` is ruled out instead.
    """
    indices, slots, entries = encoding.choices_of(np.arange(first, end))
    labels, literals = encoding.network.labels[entries], encoding.takes(slots)
    valid = (labels >= 0) & (labels < targets)
    encoding.sink.add(-literals[~valid])
    return indices[valid], labels[valid], literals[valid]


def _look_up(keys: Int64s, literals: Int64s, wanted: Int64s) -> Any:
    """The literal of each wanted key among ascending `keys`, or FALSE."""
    places = keys.searchsorted(wanted)
    return np.where(np.append(keys, -1)[places] == wanted, np.append(literals, FALSE)[places], FALSE)


def encode_channel(encoding: OrderEncoding, factor: int) -> None:
    network = encoding.network
    first, end = network.starts[factor : factor + 2].tolist()
    middle = first + int(network.bounds[factor, 1])
    own, other = (first, middle), (middle, end) if middle < end else (first, end)
    for (a, b), (c, d) in [(own, other), (other, own)][: 1 + (middle - first == end - middle)]:
        indices, targets, literals = _pointers(encoding, a, b, d - c)
        holders, slots, entries = encoding.choices_of(np.arange(c, d))
        answers = network.labels[entries]
        valid = (answers >= 0) & (answers < b - a)
        keys = (holders * (b - a) + answers)[valid]
        encoding.sink.add(
            -literals, _look_up(keys, encoding.takes(slots[valid]), targets * (b - a) + indices)
        )


def encode_circuit(encoding: OrderEncoding, factor: int) -> None:
    """Number the nodes in binary. Every arc adds one, unless it returns to the first node of the circuit.

    A cycle that missed that node would have to be longer than there are nodes (Zhou, 2020).
    """
    sink = encoding.sink
    first, end = encoding.network.starts[factor : factor + 2].tolist()
    count = end - first
    nodes, targets, arcs = _pointers(encoding, first, end, count)
    keys, everyone = nodes * count + targets, np.arange(count)
    idle = _look_up(keys, arcs, everyone * (count + 1))
    sink.add_rows(-idle)
    leads, ahead = np.full(count, FALSE), TRUE  # `ahead`: that all the nodes so far are idle.
    for node, loop in enumerate(idle.tolist()):
        if loop == FALSE:
            leads[node] = ahead
            break
        leads[node], onward = sink.few(2)
        sink.add(
            np.array([-leads[node], -leads[node], -onward, -onward]), np.array([ahead, -loop, ahead, loop])
        )
        sink.add(-ahead, np.array([loop, -loop]), np.array([leads[node], onward]))
        ahead = onward

    moving = nodes != targets
    sink.add(-arcs[moving], -idle[targets[moving]])
    if np.count_nonzero(idle == FALSE) > 2:
        back = _look_up(keys, arcs, targets * count + nodes)
        sink.add(-arcs[nodes < targets], -back[nodes < targets])
    nodes, targets, arcs = nodes[moving], targets[moving], arcs[moving]
    carry: Any = TRUE
    for _ in range(count.bit_length()):
        bits, raised, onward_carry = sink.fresh(3, count)
        sink.add(-leads, -bits)
        for sign in (1, -1):
            sink.add(sign * bits, sign * carry, -raised)
            sink.add(sign * bits, -sign * carry, raised)
            sink.add(-arcs, leads[targets], sign * raised[nodes], -sign * bits[targets])
        sink.add(-onward_carry, bits)
        sink.add(-onward_carry, carry)
        sink.add(onward_carry, -bits, -carry)
        carry = onward_carry
    # With one way into each node, no path can run into the circuit from outside.
    order = np.argsort(targets, kind="stable")
    lengths = np.bincount(targets, minlength=count)
    sink.add_runs(lengths, arcs[order], idle)


class _Quantity(NamedTuple):
    values: Int64s  # The open ones.
    thresholds: Int64s  # That it is at least each of them, and then FALSE.

    def at_least(self, values: Any) -> Any:
        return self.thresholds[self.values.searchsorted(values)]


def loads_of(encoding: OrderEncoding, factor: int) -> list[Bounded]:
    """For each time at which a task may start, the sum that keeps the load within the capacity."""
    sink, network = encoding.sink, encoding.network
    quantities = []
    for edge in range(network.starts[factor], network.starts[factor + 1]):
        _, slots, entries = encoding.choices_of(np.array([edge]))
        quantities.append(_Quantity(network.labels[entries], np.append(encoding.at_least[slots], FALSE)))
    capacity = quantities.pop()
    sink.add(capacity.at_least(np.zeros(1, np.int64)))
    least, most = capacity.values[[0, -1]].tolist()
    spare = Term(tuple((capacity.values - least).tolist()), capacity.thresholds[1:-1].tolist()).reversed()
    times = np.sort(np.concatenate([np.empty(0, np.int64), *(start.values for start in quantities[::3])]))
    times = times[changes(times)]
    loads: list[list[Term]] = [[spare] if spare.thresholds else [] for _ in times]
    for start, length, height in zip(quantities[::3], quantities[1::3], quantities[2::3], strict=True):
        checkpoint()
        heights = height.values[height.values > 0]
        at = np.flatnonzero((times >= start.values[0]) & (times < start.values[-1] + length.values[-1]))
        if not len(heights):
            continue
        running, begun = sink.fresh(len(at), 1), -start.at_least(times[at, None] + 1)
        recent = start.at_least(times[at, None] + 1 - length.values)
        sink.add(running, -begun, -recent, -length.thresholds[:-1])
        sink.add(-running, np.concatenate([begun, recent[:, -1:]], axis=1))
        thresholds = running
        if len(height.values) > 1:
            thresholds = sink.fresh(len(at), len(heights))
            sink.add(thresholds, -running, -height.at_least(heights))
            sink.add(-thresholds, np.concatenate([running, thresholds[:, :-1]], axis=1))
        values = (0, *heights.tolist())
        for time, own in zip(at.tolist(), thresholds.tolist(), strict=True):
            loads[time].append(Term(values, own))
    return [Bounded(terms, 0, most) for terms in loads]
