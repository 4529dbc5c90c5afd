"""Tables of any arity as layered graphs in which equal remainders share a node."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.model.factors import ELSE
from pmp_cli.model.network import DEAD
from pmp_cli.stopping import checkpoint

WILD = -1  # The position that stands for every position.
BULK = 256  # From this many tuples on, array operations beat a loop.
GROWTH = 16  # How far overlapping wildcards may multiply the size of a table.

Suffixes = list[list[tuple[int, int]]]  # [1 + column][suffix]: its first position and the suffix after it.


class Diagram(NamedTuple):
    """The parts of a diagram in a `Network`, without the last layer."""

    widths: Sequence[int]  # [layer]
    degrees: Int64s  # [node]: how many arcs leave it.
    arcs: Int32s
    fallbacks: Int32s


def from_layers(layers: Sequence[Int32s]) -> Diagram:
    """From the arcs of a `DiagramFactor`, whose last nodes are all one."""
    arcs = np.concatenate(layers).reshape(-1, 3).astype(np.int64)
    depths = np.repeat(np.arange(len(layers)), [len(layer) for layer in layers])
    arcs[depths == len(layers) - 1, 2] = 0
    rooted = (depths > 0) | (arcs[:, 0] == 0)
    arcs, depths = arcs[rooted], depths[rooted]
    widths = np.ones(len(layers) + 1, np.int64)
    np.maximum.at(widths, depths, arcs[:, 0] + 1)
    np.maximum.at(widths, depths + 1, arcs[:, 2] + 1)
    nodes = (np.cumsum(widths) - widths)[depths] + arcs[:, 0]
    count = int(widths[:-1].sum())
    fallbacks, listed = np.full(count, DEAD, np.int32), arcs[:, 1] != ELSE
    if not listed.all():
        fallbacks[nodes[~listed]] = arcs[~listed, 2]
        nodes, arcs = nodes[listed], arcs[listed]
    return Diagram(
        widths[:-1].tolist(),
        np.bincount(nodes, minlength=count),
        arcs[np.argsort(nodes << 32 | arcs[:, 1], kind="stable"), 1:].astype(np.int32),
        fallbacks,
    )


def from_dense(allowed: Bools) -> Diagram:
    """From a truth table. A node stands for one distinct slice of it."""
    widths, degrees, arcs, fallbacks = [], [], [], []
    slices = allowed.reshape(1, -1)
    for size in allowed.shape:
        checkpoint()
        widths.append(len(slices))
        rows = slices.reshape(len(slices) * size, -1)
        live = np.flatnonzero(rows.any(axis=1))
        packed = np.ascontiguousarray(np.packbits(rows[live], axis=1))
        names = packed.view(np.uint8 if packed.shape[1] == 1 else f"V{packed.shape[1]}").ravel()
        _, firsts, numbers = np.unique(names, return_index=True, return_inverse=True)
        targets = np.full((len(slices), size), DEAD, np.int32)
        targets.ravel()[live] = numbers
        # A target that most positions share is their median.
        common = np.sort(targets, axis=1)[:, size // 2, None]
        fallback = np.where(2 * (targets == common).sum(axis=1, keepdims=True) > size, common, DEAD)
        listed = targets != fallback
        degrees.append(listed.sum(axis=1))
        arcs.append(np.stack([np.nonzero(listed)[1], targets[listed]], axis=1))
        fallbacks.append(fallback.ravel())
        slices = rows[live[firsts]] if len(live) else rows[:1]
    return Diagram(
        widths,
        np.concatenate(degrees),
        np.concatenate(arcs).astype(np.int32),
        np.concatenate(fallbacks).astype(np.int32),
    )


def from_tuples(tuples: Int64s, supports: bool, first_size: int) -> list[Diagram]:
    """Diagrams that together say what these tuples of positions do: one, unless wildcards overlap too much.

    `first_size` is the size of the first variable's domain.
    """
    if len(tuples) >= BULK and tuples.min() != WILD:
        return [_reduce_trie(tuples, supports)]
    suffixes = _number_suffixes(tuples)
    diagram = _merge_prefixes(suffixes, supports, GROWTH * tuples.size + 4096)
    if diagram is not None:
        return [diagram]
    if supports:
        return [_side_by_side(suffixes, first_size)]
    half = len(tuples) // 2
    return from_tuples(tuples[:half], False, first_size) + from_tuples(tuples[half:], False, first_size)


def _reduce_trie(tuples: Int64s, supports: bool) -> Diagram:
    """For tuples without wildcards: merge the nodes of their trie that have equal arcs, from the end."""
    tuples = tuples[np.lexsort(tuples.T[::-1])]
    arity = tuples.shape[1]
    differs = tuples[1:] != tuples[:-1]
    # The column at which each tuple parts from the one before.
    forks = np.append(-1, np.where(differs.any(axis=1), differs.argmax(axis=1), arity))
    targets = np.full(np.count_nonzero(forks < arity), 0 if supports else DEAD)
    escape = DEAD if supports else 0  # Where a position leads that no tuple has.
    widths, degrees, arcs, fallbacks = [], [], [], []
    for column in reversed(range(arity)):
        checkpoint()
        rows = np.flatnonzero(forks <= column)
        layer = np.stack([tuples[rows, column], targets], axis=1).astype(np.int32)
        bounds = np.append(np.flatnonzero(forks[rows] < column), len(rows))
        text = layer.tobytes()
        nodes: dict[bytes, int] = {}
        spans = pairwise((bounds * layer.strides[0]).tolist())
        targets = np.array([nodes.setdefault(text[start:end], len(nodes)) for start, end in spans])
        fallback = escape
        if not supports and column:
            escape = nodes.setdefault(b"", len(nodes))
        widths.append(len(nodes))
        degrees.append(np.array([len(node) for node in nodes]) // layer.strides[0])
        arcs.append(np.frombuffer(b"".join(nodes), np.int32).reshape(-1, 2))
        fallbacks.append(np.full(len(nodes), fallback, np.int32))
    return Diagram(
        widths[::-1],
        np.concatenate(degrees[::-1]),
        np.concatenate(arcs[::-1]),
        np.concatenate(fallbacks[::-1]),
    )


def _number_suffixes(tuples: Int64s) -> Suffixes:
    """Suffix 0 of each column is the one that is all wildcards, whether or not a tuple has it.

    The first list leads to the whole tuples.
    """
    suffixes: Suffixes = []
    numbers = [0] * len(tuples)
    for column in tuples.T[::-1]:
        checkpoint()
        known = {(WILD, 0): 0}
        numbers = [known.setdefault(pair, len(known)) for pair in zip(column.tolist(), numbers, strict=True)]
        suffixes.append(list(known))
    suffixes.append([(WILD, number) for number in sorted(set(numbers))])
    return suffixes[::-1]


def _merge_prefixes(suffixes: Suffixes, supports: bool, budget: int) -> Diagram | None:
    """The subset construction: a node is the set of suffixes that a prefix leaves in play."""
    widths: list[int] = []
    degrees: list[int] = []
    arcs: list[int] = []
    fallbacks: list[int] = []
    states: dict[frozenset[int], int] = {frozenset(number for _, number in suffixes[0]): 0}
    matched = frozenset([0])

    def node(members: list[int]) -> int:
        state = frozenset(members)
        if 0 in state:
            return states.setdefault(matched, len(states)) if supports else DEAD
        return DEAD if supports and not state else states.setdefault(state, len(states))

    for column in suffixes[1:]:
        current, states = list(states) or [frozenset()], {}
        widths.append(len(current))
        for index, state in enumerate(current):
            if index % 4096 == 0:
                checkpoint()
            groups: dict[int, list[int]] = {}
            for suffix in state:
                position, rest = column[suffix]
                groups.setdefault(position, []).append(rest)
            wild = groups.pop(WILD, [])
            budget -= len(state) + len(groups) * len(wild)
            if budget < 0:
                return None
            degrees.append(len(groups))
            fallbacks.append(node(wild))
            for position in sorted(groups):
                arcs += position, node(groups[position] + wild)
    return Diagram(
        widths,
        np.array(degrees, np.int64),
        np.array(arcs, np.int32).reshape(-1, 2),
        np.array(fallbacks, np.int32),
    )


def _side_by_side(suffixes: Suffixes, first_size: int) -> Diagram:
    """A path for each allowed tuple, so that an assignment counts once for each tuple that it matches."""
    heads = [suffixes[1][number] for _, number in suffixes[0]]
    roots = sorted(
        (position, rest)
        for head, rest in heads
        for position in (range(first_size) if head == WILD else [head])
    )
    nodes = np.array([pair for column in suffixes[2:] for pair in column], np.int32)
    wild = nodes[:, 0] == WILD
    return Diagram(
        [1, *map(len, suffixes[2:])],
        np.concatenate([[len(roots)], ~wild]),
        np.concatenate([np.array(roots, np.int32), nodes[~wild]]),
        np.concatenate([[DEAD], np.where(wild, nodes[:, 1], DEAD)]).astype(np.int32),
    )
