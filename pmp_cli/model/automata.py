"""Any factor of a network as a small explicit automaton over its variables' open choices.

This is the one view of the four basic kinds, for the code that reasons about a factor as a whole.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from pmp_cli.model.classes import Classes
from pmp_cli.model.network import DEAD, UNLABELED, Kind, Network
from pmp_cli.stopping import checkpoint

# [layer][node][open choice]: the nodes of the next layer that it leads to, as a bit mask. Paths start at
# node 0 and end at the single node after the last layer.
Automaton: TypeAlias = list[list[list[int]]]


def members(mask: int) -> Iterator[int]:
    """The numbers of the bits that are set."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Automata:
    """The factors of one network. A distinct factor must have two variables."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._kinds, self._bounds, self._starts = network.kinds, network.bounds, network.starts

    @cached_property
    def classes(self) -> Classes:
        """The factors of one class have equal automata."""
        network = self._network
        masks = Classes.of_runs(network.choices.allowed, network.choices.offsets).which
        checkpoint()
        edges = Classes.of_runs(np.column_stack([network.data, masks[network.scope]]), network.starts).which
        checkpoint()
        return Classes.of_rows(edges, network.kinds, network.bounds)

    def _masks(self, factor: int) -> list[bytes]:
        """The open choices of each variable."""
        allowed, offsets = self._network.choices.allowed, self._network.choices.offsets
        scope = self._network.scope[self._starts[factor] : self._starts[factor + 1]]
        return [allowed[offsets[each] : offsets[each + 1]].tobytes() for each in scope.tolist()]

    def sizes(self, factor: int) -> list[int]:
        """The number of open choices of each variable."""
        return [mask.count(1) for mask in self._masks(factor)]

    def widths(self, factor: int) -> list[int]:
        """For each layer and the end, at least as many nodes as `automaton` would give it."""
        sizes = self.sizes(factor)
        if self._kinds[factor] == Kind.DIAGRAM:
            first = self._pointers(factor)[0]
            widths: list[int] = np.diff(self._network.layer_starts[first : first + len(sizes) + 2]).tolist()
            return widths
        if self._kinds[factor] != Kind.LINEAR:
            return [1, sizes[0], 1]
        widths = [1]
        for size, (floor, ceiling, _, _) in zip(sizes, self._windows(factor)[1:], strict=True):
            widths.append(max(1, min(widths[-1] * size, ceiling - floor + 1)))
        return widths

    def automaton(self, factor: int) -> Automaton:
        if self._kinds[factor] == Kind.DIAGRAM:
            return self._from_diagram(factor)
        if self._kinds[factor] == Kind.LINEAR:
            return self._from_sum(factor)
        rows, columns = self._positions(factor)
        if self._kinds[factor] == Kind.MATRIX:
            first = self._pointers(factor)[0]
            second = [self._row(first + row, columns) for row in rows]
        else:
            left, right = self._labels(factor)
            second = [[int(a != b or a == UNLABELED) for b in right] for a in left]
        return [[[1 << node for node in range(len(rows))]], second]

    def _pointers(self, factor: int) -> list[int]:
        pointers: list[int] = self._network.data[self._starts[factor] : self._starts[factor + 1]].tolist()
        return pointers

    def _positions(self, factor: int) -> list[list[int]]:
        return [
            [position for position, is_open in enumerate(mask) if is_open] for mask in self._masks(factor)
        ]

    def _labels(self, factor: int) -> list[list[int]]:
        edges = zip(self._pointers(factor), self._positions(factor), strict=True)
        return [self._network.labels[start:][positions].tolist() for start, positions in edges]

    def _row(self, row: int, columns: list[int]) -> list[int]:
        runs = self._network.runs[self._network.row_starts[row] : self._network.row_starts[row + 1]]
        inside: list[int] = (np.searchsorted(runs.ravel(), columns, side="right") & 1).tolist()
        return inside

    def _from_diagram(self, factor: int) -> Automaton:
        network = self._network
        automaton: Automaton = []
        for layer, positions in zip(self._pointers(factor), self._positions(factor), strict=True):
            automaton.append([])
            for node in range(network.layer_starts[layer], network.layer_starts[layer + 1]):
                listed: dict[int, int] = {}
                arcs = network.arcs[network.arc_starts[node] : network.arc_starts[node + 1]]
                for position, target in arcs.tolist():
                    listed[position] = listed.get(position, 0) | _bit(target)
                fallback = _bit(int(network.fallbacks[node]))
                automaton[-1].append([listed.get(position, fallback) for position in positions])
        return automaton

    def _windows(self, factor: int) -> list[tuple[int, int, bool, bool]]:
        """By layer: the least and greatest partial sum to tell apart, and whether sums past each hold."""
        terms = self._labels(factor)
        least, most = (list(accumulate(map(extreme, terms), initial=0)) for extreme in (min, max))
        low, high = max(self._bounds.item(factor, 0), least[-1]), min(self._bounds.item(factor, 1), most[-1])
        free_below = low == least[-1]
        free_above = high == most[-1] and not free_below
        low, high = (high if free_below else low), (low if free_above else high)
        return [
            (max(small, low - most[-1] + large), min(large, high - least[-1] + small), free_below, free_above)
            for small, large in zip(least, most, strict=True)
        ]

    def _from_sum(self, factor: int) -> Automaton:
        automaton: Automaton = []
        totals = [0]
        layers = list(zip(self._labels(factor), self._windows(factor)[1:], strict=True))
        for terms, (floor, ceiling, free_below, free_above) in layers:
            nodes: dict[int, int] = {}
            last = len(automaton) == len(layers) - 1
            automaton.append([[] for _ in totals])
            for targets, total in zip(automaton[-1], totals, strict=True):
                for term in terms:
                    reached = max(total + term, floor) if free_below else total + term
                    reached = min(reached, ceiling) if free_above else reached
                    holds = floor <= reached <= ceiling
                    targets.append(1 << nodes.setdefault(0 if last else reached, len(nodes)) if holds else 0)
            totals = list(nodes)
        return automaton


def _bit(node: int) -> int:
    return 0 if node == DEAD else 1 << node
