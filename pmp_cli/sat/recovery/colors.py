"""Conflicts that say "not equal", once the values are given the right colors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.errors import Refuted
from pmp_cli.kernels.sat.elimination import components
from pmp_cli.model.problems import Choices, Coloring
from pmp_cli.sat.recovery.direct import DirectEncoding, distinct_pairs
from pmp_cli.sat.recovery.tuning import TUNING
from pmp_cli.stopping import checkpoint


class ListColoring(NamedTuple):
    coloring: Coloring
    values: Int32s  # [vertex, color]: the value that it stands for, or −1.
    exact: bool  # Otherwise it has only some of the solutions.
    misfits: int  # The clauses that it satisfies by shorter lists.


def color_classes(encoding: DirectEncoding) -> Int32s | None:
    """For each value, the lowest one of its color: conflicts join values of one color.

    If that gives a variable one color twice, only those count that match up the values of two variables.
    """
    conflicts, owners, sizes = encoding.conflicts, encoding.owners, np.diff(encoding.offsets)
    classes = components(conflicts, len(owners))
    if len(distinct_pairs(owners, classes + encoding.variables)) == len(owners):
        return classes
    a, b = owners[conflicts].T
    _, pairs, counts = np.unique(a.astype(np.int64) << 32 | b, return_inverse=True, return_counts=True)
    classes = components(conflicts[counts[pairs] == np.minimum(sizes[a], sizes[b])], len(owners))
    return classes if len(distinct_pairs(owners, classes + encoding.variables)) == len(owners) else None


def check_hall(encoding: DirectEncoding, classes: Int32s) -> None:
    """Raise `Refuted` if some variables outnumber the *holes* that they may take.

    A hole is a class of values that all exclude each other. This holds whatever the other clauses say.
    """
    a, b = classes[encoding.conflicts].T
    members = np.bincount(classes)
    holes = np.bincount(a[a == b], minlength=len(members)) == members * (members - 1) // 2
    confined = np.logical_and.reduceat((holes & (members > 1))[classes], encoding.offsets[:-1])
    # Somewhere in a Hall set, a hole has more takers than one of them has holes.
    crowded = members[classes] > np.diff(encoding.offsets)[encoding.owners]
    if (crowded & confined[encoding.owners]).any():
        from pmp_cli.sat.recovery.networks import can_differ

        spans = zip(encoding.offsets[:-1][confined], encoding.offsets[1:][confined], strict=True)
        if not can_differ([classes[begin:end].astype(np.int64) for begin, end in spans]):
            raise Refuted("some variables that must all differ have too few values (a Hall set)")


def list_coloring(encoding: DirectEncoding, classes: Int32s) -> ListColoring | None:
    """None unless nearly all clauses fit. Each solution of it is one of the encoding."""
    owners, conflicts = encoding.owners, encoding.conflicts
    fitting = classes[conflicts[:, 0]] == classes[conflicts[:, 1]]
    misfits = int(encoding.others.count + np.count_nonzero(~fitting))
    if misfits > TUNING.misfits * encoding.variables:
        return None
    ends = distinct_pairs(*owners[conflicts[fitting]].T)
    colors = _colors(encoding, classes, ends)
    if colors is None:
        return None
    values = np.full((encoding.variables, colors.max() + 1), -1, np.int32)
    values[owners, colors] = np.arange(len(owners))
    lists = values >= 0
    exact = not misfits and np.count_nonzero(lists[ends[:, 0]] & lists[ends[:, 1]]) == len(conflicts)
    if misfits:
        clauses = encoding.tests() + [[(a, False), (b, False)] for a, b in conflicts[~fitting].tolist()]
        if (kept := _satisfying(encoding, clauses)) is None:
            return None
        lists[owners, colors] = kept
    choices = Choices.uniform(len(lists), np.arange(1, lists.shape[1] + 1)).narrowed(lists)
    return ListColoring(Coloring(choices, lists.shape[1], ends), values, bool(exact), misfits)


def _colors(encoding: DirectEncoding, classes: Int32s, ends: Int32s) -> Int64s | None:
    """A color for each value. In each part of the graph, the largest classes take the first colors in turn.

    Any further class takes the lowest color that neither its vertices nor their neighbors have.
    """
    owners, variables, sizes = encoding.owners, encoding.variables, np.bincount(classes)
    roots, parts = np.flatnonzero(sizes), components(ends, variables)[owners]
    roots = roots[np.lexsort((-sizes[roots], parts[roots]))]
    ranks = np.empty(len(sizes), np.int64)
    ranks[roots] = np.arange(len(roots)) - np.searchsorted(parts[roots], parts[roots])
    colors, widest = ranks[classes], np.diff(encoding.offsets).max()
    most, later = TUNING.padding * len(owners) // variables, colors >= widest
    if widest > most or np.count_nonzero(ranks[roots] >= widest) > TUNING.most_factors:
        return None
    if not later.any():
        return colors
    used = np.zeros((variables, most + 1), bool)
    used[owners[~later], colors[~later]] = True
    keys = np.sort(np.append(*(a.astype(np.int64) << 32 | b for a, b in (ends.T, ends.T[::-1]))))
    neighbors, degrees = keys.astype(np.int32), np.bincount(ends.reshape(-1), minlength=variables)
    lasts, order = np.cumsum(degrees), np.flatnonzero(later)[np.lexsort((classes[later], colors[later]))]
    for values in np.split(order, np.flatnonzero(np.diff(classes[order])) + 1):
        checkpoint()
        members = owners[values]
        counts = degrees[members]
        places = np.repeat(lasts[members] - np.cumsum(counts), counts) + np.arange(counts.sum())
        colors[values] = color = used[np.append(members, neighbors[places])].any(axis=0).argmin()
        if color == most:
            return None
        used[members, color] = True
    return colors


def _satisfying(encoding: DirectEncoding, clauses: list[list[tuple[int, bool]]]) -> Bools | None:
    """Values to keep, so that a literal of each clause is true whichever are taken. It is a greedy choice."""
    kept = np.ones(len(encoding.owners), bool)
    for clause in clauses:
        options = []
        for value, taken in clause:
            begin, end = encoding.offsets[encoding.owners[value] :][:2]
            left = kept[begin:end] & ((np.arange(begin, end) == value) == taken)
            options.append((left.sum() / kept[begin:end].sum(), begin, left))
        share, begin, left = max(options, key=lambda option: option[0])
        if not share:
            return None
        kept[begin : begin + len(left)] = left
    return kept
