"""Layered graphs, with a literal for each node that says that the path goes through it.

A path must go on from each of its nodes, which is all that correctness needs. Short clauses of supports, for
nodes and for positions, then do most of what arc consistency does (Abío, Gange, Mayer-Eichberger and Stuckey,
2016). The nodes of a table on three variables mostly stand for one position, and use its literal.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pmp_cli.arrays import Bools, Int64s, offsets_of
from pmp_cli.csp.encoding.order import OrderEncoding
from pmp_cli.csp.encoding.sink import FALSE, TRUE, changes, run_lengths, spans

MOST_SUPPORTS = 24
LONG_RUN = 4  # So many neighboring positions are named by their two ends.
SAFE_LAYERS = 8  # How far from the end nodes are recognized from which every way on is allowed.


def encode(encoding: OrderEncoding, factors: Int64s) -> None:
    graph = _Graph(encoding, factors)
    graph.follow_arcs()
    graph.follow_fallbacks()
    graph.support_nodes()
    graph.support_positions()


class _Graph:
    """All the factors' nodes under one numbering, which ends with `end` and `dead`, and their open arcs."""

    def __init__(self, encoding: OrderEncoding, factors: Int64s) -> None:
        self.encoding, self.sink, network = encoding, encoding.sink, encoding.network
        owners, edges = encoding.edges_of(factors)
        roots, layers = changes(owners), network.data[edges]
        widths = network.layer_starts[layers + 1] - network.layer_starts[layers]
        self.layers, nodes = spans(network.layer_starts[layers], widths)  # [node]: its index in `edges`.
        self.end, self.dead = len(nodes), len(nodes) + 1
        lasts = np.roll(roots, -1)
        onward = np.where(lasts, self.end, offsets_of(widths)[1:])[self.layers]
        self.variables = network.scope[edges][self.layers]
        self.widths, self.next_widths = (
            widths[self.layers],
            np.where(lasts, 1, np.roll(widths, -1))[self.layers],
        )

        sources, arcs = spans(
            network.arc_starts[nodes], network.arc_starts[nodes + 1] - network.arc_starts[nodes]
        )
        slots = encoding.bases[self.variables[sources]] + network.arcs[arcs, 0]
        fallbacks = np.where(network.fallbacks[nodes] < 0, self.dead, onward + network.fallbacks[nodes])
        targets = np.where(network.arcs[arcs, 1] < 0, self.dead, onward[sources] + network.arcs[arcs, 1])
        kept = encoding.is_open[slots] & (targets != fallbacks[sources])
        self.sources, self.slots, self.targets = sources[kept], slots[kept], targets[kept]
        self.listed = changes(self.sources, self.slots)  # [arc]: the first of its node for its position.
        self.only = self.listed & np.roll(self.listed, -1)
        self.partial = self._count(self.sources[self.listed])[: self.end] < encoding.counts[self.variables]
        self.fallbacks = np.where(self.partial, fallbacks, self.dead)
        self.caught = self._count(self.fallbacks) > 0  # [node]: whether it is a fallback.
        # [node]: whether the arcs of its layer are all that there is.
        self.plain = np.bincount(self.layers, self.fallbacks != self.dead)[self.layers] == 0
        self.literals = self._name_nodes(roots[self.layers], lasts[self.layers])

    def _count(self, nodes: Int64s) -> Int64s:
        return np.bincount(nodes, minlength=self.dead + 1)

    def _safe_nodes(self) -> Bools:
        safe: Bools = np.arange(self.dead + 1) == self.end
        for _ in range(SAFE_LAYERS):
            found = self._count(self.sources[~safe[self.targets]])[: self.end] == 0
            found &= ~self.partial | safe[self.fallbacks]
            if (found == safe[: self.end]).all():
                break
            safe[: self.end] = found
        return safe

    def _name_nodes(self, roots: Bools, lasts: Bools) -> Int64s:
        sources, targets = self.sources, self.targets
        self.safe = self._safe_nodes()
        literals = np.where(self.safe, TRUE, 0)
        literals[: self.end][roots], literals[self.dead] = TRUE, FALSE
        at = roots[sources] & self.only & (self._count(targets) == 1)[targets] & ~self.caught[targets]
        at &= literals[targets] == 0
        literals[targets[at]] = self.encoding.takes(self.slots[at])
        final = np.flatnonzero(lasts[sources] & self.plain[sources])
        keys = self.layers[sources[final]] * len(self.encoding.is_open) + self.slots[final]
        _, which, users = np.unique(keys, return_inverse=True, return_counts=True)
        final = final[(users[which] == 1) & (self._count(sources) == 1)[sources[final]]]
        final = final[literals[sources[final]] == 0]
        literals[sources[final]] = self.encoding.takes(self.slots[final])
        unnamed = literals == 0
        literals[unnamed] = self.sink.fresh(int(unnamed.sum()))
        return literals

    def follow_arcs(self) -> None:
        encoding, literals, sources, slots, targets = (
            self.encoding,
            self.literals,
            self.sources,
            self.slots,
            self.targets,
        )
        steps = encoding.ranks[slots] - np.arange(len(slots))
        begins = changes(sources, targets, steps, self.only)
        lengths = run_lengths(begins)
        long = np.repeat(lengths >= LONG_RUN, lengths) & self.only
        at = np.flatnonzero(begins & long)
        ends = slots[np.roll(begins, -1) & long] + 1
        self.sink.add(
            -literals[sources[at]],
            -encoding.at_least[slots[at]],
            encoding.at_least[ends],
            literals[targets[at]],
        )
        at = ~long & ~(self.only & self.safe[targets])
        heads = at & self.listed
        taken = encoding.takes(slots[heads])
        self.sink.add_runs(
            run_lengths(self.listed[at]), literals[targets[at]], -literals[sources[heads]], -taken
        )

    def follow_fallbacks(self) -> None:
        encoding, at_least = self.encoding, self.encoding.at_least
        needed = self.partial & ~self.safe[self.fallbacks]
        at = self.listed & needed[self.sources]
        sources, slots = self.sources[at], self.slots[at]
        begins = changes(sources, encoding.ranks[slots] - np.arange(len(slots)))
        counts = self._count(sources)[: self.end]
        ranged = counts > 2 * LONG_RUN * np.maximum(1, self._count(sources[begins])[: self.end])
        own, onward = -self.literals[: self.end], self.literals[self.fallbacks]
        at = needed & ~ranged
        self.sink.add_runs(counts[at], encoding.takes(slots[at[sources]]), own[at], onward[at])
        sources, slots, begins = sources[ranged[sources]], slots[ranged[sources]], begins[ranged[sources]]
        first = changes(sources)
        reached = np.where(first, TRUE, at_least[np.roll(slots, 1) + 1])
        self.sink.add(
            own[sources[begins]], -reached[begins], at_least[slots[begins]], onward[sources[begins]]
        )
        last = np.roll(first, -1)
        self.sink.add(own[sources[last]], -at_least[slots[last] + 1], onward[sources[last]])

    def support_nodes(self) -> None:
        literals = self.literals
        sources = np.concatenate([self.sources, np.arange(self.end)])
        targets = np.concatenate([self.targets, self.fallbacks])
        sources, targets = sources[targets != self.dead], targets[targets != self.dead]
        heads, lengths, members = _short_lists(sources, targets, np.maximum(self.next_widths[sources], 2))
        self.sink.add_runs(lengths, literals[members], -literals[heads])
        sources, targets = sources[~self.safe[targets]], targets[~self.safe[targets]]
        heads, lengths, members = _short_lists(targets, sources, np.maximum(self.widths[sources], 2))
        self.sink.add_runs(lengths, literals[members], -literals[heads])
        at = ~self.safe[self.targets] & ~self.caught[self.targets] & (self.targets != self.dead)
        opens = self.encoding.counts[self.variables[self.sources[at]]]
        heads, lengths, members = _short_lists(self.targets[at], self.slots[at], opens)
        self.sink.add_runs(lengths, self.encoding.takes(members), -literals[heads])
        entered = self._count(targets)[: self.end] > 0
        self.sink.add(-literals[: self.end][~entered & (literals[: self.end] != TRUE)])

    def support_positions(self) -> None:
        at, count = self.plain[self.sources], len(self.encoding.is_open)
        sources = self.sources[at]
        keys, which = np.unique(self.layers[sources] * count + self.slots[at], return_inverse=True)
        for nodes, widths in ((sources, self.widths), (self.targets[at], self.next_widths)):
            heads, lengths, members = _short_lists(which, nodes, widths[sources])
            self.sink.add_runs(lengths, self.literals[members], -self.encoding.takes(keys[heads] % count))


def _short_lists(heads: Int64s, members: Int64s, possible: Any) -> tuple[Int64s, Int64s, Int64s]:
    """The heads that have few distinct members, and fewer than are `possible`; their numbers; and them."""
    order = np.argsort(heads * (members.max(initial=0) + 1) + members)
    order = order[changes(heads[order], members[order])]
    begins = changes(heads[order])
    lengths, firsts = run_lengths(begins), order[begins]
    short = (lengths <= MOST_SUPPORTS) & (lengths < possible[firsts])
    return heads[firsts[short]], lengths[short], members[order[np.repeat(short, lengths)]]
