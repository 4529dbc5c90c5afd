"""Factors lifted from values to sets of values, for survey propagation.

Given a set of values for each variable, a prefix of a factor's automaton reaches a set of nodes, and a suffix
is reached from one. The paper's sum over all combinations of incoming sets is then a forward-backward pass
over such sets of nodes: linear in the arity, and exponential only in the domains and the automaton's width.

Surveys are distributions over the subsets of a variable's open values, with the weight |y|^m on both kinds of
message, as in the paper. A variable combines them by the zeta transform, in d·2^d steps an edge. An
allDifferent counts as its pairs.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Floats, Int32s, Int64s, offsets_of
from pmp_cli.errors import UnsupportedError
from pmp_cli.model.automata import Automata, Automaton, members
from pmp_cli.model.classes import places_of
from pmp_cli.model.network import DEAD, Kind, Network
from pmp_cli.stopping import checkpoint

ADVICE = "use --method pbp"
LARGEST_DOMAIN = 30  # A subset is the bits of one int.
TABULATION = 16  # Building the tables of a factor takes about as long as this many sweeps over it.
HUGE = 1e30


class Lifting:
    """Estimates the cost of SP on a network, and only then builds its tables."""

    def __init__(self, network: Network) -> None:
        self._original = network

    @cached_property
    def network(self) -> Network:
        """The network with each allDifferent as its pairs."""
        return _pairwise(self._original)

    @cached_property
    def _automata(self) -> Automata:
        return Automata(self.network)

    @cached_property
    def _shape_costs(self) -> Floats:
        """For each class of factors."""
        automata, costs = self._automata, []
        for factor in automata.classes.firsts.tolist():
            checkpoint()
            costs.append(_cost(automata.sizes(factor), automata.widths(factor)))
        return np.array(costs, np.float64)

    @property
    def costs(self) -> Floats:
        """At least the work of each factor of `network` in a sweep."""
        return self._shape_costs[self._automata.classes.which]

    def _check(self) -> None:
        """Refuse past a limit, judging first by the domains alone, which takes no time."""
        original = self._original
        if (original.kinds >= Kind.CIRCUIT).any():
            raise UnsupportedError(
                f"survey propagation takes circuit, cumulative, noOverlap and channel only if small; {ADVICE}"
            )
        counts = np.add.reduceat(original.choices.allowed, original.choices.offsets[:-1], dtype=np.int64)
        sizes = counts[original.scope]
        arities = np.diff(original.starts)
        copies = np.repeat(np.where(original.kinds == Kind.DISTINCT, arities - 1, 1), arities)
        entries = copies * np.exp2(np.minimum(sizes, 100))
        limits.SURVEY_COST.check(float((entries * (sizes + 8)).sum()), advice=ADVICE)
        limits.MESSAGE_SIZE.check(float(entries.sum()), advice=ADVICE)
        if sizes.max(initial=0) > LARGEST_DOMAIN:
            raise UnsupportedError(
                f"survey propagation takes at most {LARGEST_DOMAIN} values a variable; {ADVICE}"
            )
        limits.SURVEY_COST.check(
            float(self.costs.sum() + TABULATION * self._shape_costs.sum()), advice=ADVICE
        )

    @property
    def affordable(self) -> bool:
        try:
            self._check()
        except UnsupportedError:
            return False
        return True

    @cached_property
    def tables(self) -> tuple[Int64s, Int32s]:
        """A `Lift` of the kernel for each edge, and the tables that they point into."""
        self._check()
        examples, which = self._automata.classes
        tables = _Tables()
        shapes = [_lift(self._automata.automaton(factor), tables) for factor in examples.tolist()]
        lifts = np.concatenate([np.empty((0, 7), np.int64), *shapes])
        starts = offsets_of(np.diff(self.network.starts)[examples])
        return lifts[places_of(starts, which)], np.concatenate(tables.parts)


class _Tables:
    def __init__(self) -> None:
        self.parts: list[Int32s] = [np.empty(0, np.int32)]
        self._size = 0

    def add(self, rows: Iterable[list[int] | Int32s]) -> int:
        start = self._size
        for row in rows:
            checkpoint()
            self.parts.append(np.asarray(row, np.int32))
            self._size += len(row)
        return start


def _pairwise(network: Network) -> Network:
    arities = np.diff(network.starts)
    wide = (network.kinds == Kind.DISTINCT) & (arities > 2)
    factors, edges = [np.flatnonzero(~wide)], [np.flatnonzero(np.repeat(~wide, arities))]
    for factor in np.flatnonzero(wide):
        pairs = network.starts[factor] + np.stack(np.triu_indices(arities[factor], 1), axis=1)
        factors.append(np.full(len(pairs), factor))
        edges.append(pairs.ravel())
    source, edge = np.concatenate(factors), np.concatenate(edges)
    return replace(
        network,
        kinds=network.kinds[source],
        starts=offsets_of(np.where(wide, 2, arities)[source]),
        bounds=network.bounds[source],
        scope=network.scope[edge],
        data=network.data[edge],
    )


def _cost(sizes: list[int], widths: list[int]) -> float:
    """A layer has no more sets than subsets of its nodes, nor than there are ways to reach it."""

    def sets(sizes: list[int], widths: list[int]) -> list[float]:
        counts = [1.0]
        for size, width in zip(sizes, widths[1:], strict=True):
            counts.append(min(counts[-1] * (2.0**size - 1), 2.0 ** min(width, 100) - 1, HUGE))
        return counts

    forward, backward = sets(sizes, widths), sets(sizes[::-1], widths[::-1])[::-1]
    return sum(
        60 + 2 * before * after + 2.0**size * (before + after + 8 + size)
        for size, before, after in zip(sizes, forward, backward[1:], strict=False)
    )


def _unions(masks: list[int]) -> list[int]:
    """The union of every subset of `masks`, indexed by that subset's bits."""
    unions = [0]
    for mask in masks:
        unions += [union | mask for union in unions]
    return unions


def _images(layer: list[list[int]], nodes: int, size: int) -> list[int]:
    """Where each choice leads from a set of nodes."""
    images = [0] * size
    for node in members(nodes):
        images = [image | targets for image, targets in zip(images, layer[node], strict=True)]
    return images


def _preimages(layer: list[list[int]], nodes: int, size: int) -> list[int]:
    """From where each choice leads into a set of nodes."""
    return [sum(1 << node for node, targets in enumerate(layer) if targets[x] & nodes) for x in range(size)]


def _transitions(images: Iterable[list[int]], tables: _Tables) -> tuple[int, list[int]]:
    """Tabulate the set that each subset leads to from each set. Return the table and the sets found."""
    numbers = {0: DEAD}
    rows = ([numbers.setdefault(union, len(numbers) - 1) for union in _unions(masks)] for masks in images)
    return tables.add(rows), list(numbers)[1:]


def _outward(images: list[list[int]], sets: list[int], tables: _Tables) -> int:
    """Tabulate the choices that lead from each set before a layer into each set after it."""
    ends = np.array(sets, np.uint64 if max(sets, default=0) < 2**64 else object)
    reach = 2**64 - 1 if ends.dtype == np.uint64 else -1

    def row(masks: list[int]) -> Int32s:
        subsets = np.zeros(len(ends), np.int32)
        for choice, mask in enumerate(masks):
            subsets[(ends & (mask & reach)) != 0] |= 1 << choice
        return subsets

    return tables.add(map(row, images))


def _lift(automaton: Automaton, tables: _Tables) -> Int64s:
    arity = len(automaton)
    sizes = [len(layer[0]) for layer in automaton]
    lifts = np.zeros((arity, 7), np.int64)
    backward = [[1]] * (arity + 1)
    for k in range(arity - 1, 0, -1):
        preimages = (_preimages(automaton[k], nodes, sizes[k]) for nodes in backward[k + 1])
        lifts[k, 5], backward[k] = _transitions(preimages, tables)
    before = [1]
    for k in range(arity):
        images = [_images(automaton[k], nodes, sizes[k]) for nodes in before]
        lifts[k, 4], after = _transitions(images, tables) if k + 1 < arity else (0, [1])
        lifts[k, :4] = len(before), len(after), len(backward[k]), len(backward[k + 1])
        lifts[k, 6] = _outward(images, backward[k + 1], tables)
        before = after
    return lifts
