"""Exact covers, such as a Latin square that is stated by allDifferent."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmp_cli.arrays import Int32s, Int64s, offsets_of
from pmp_cli.model.network import UNLABELED, Kind, Network

MOST_SPARE = 0.1  # The share of the items that need no option.


@dataclass(frozen=True, eq=False)
class ExactCover:
    """Take options so that each primary item has exactly one, and each other item at most one."""

    starts: Int64s  # Item i has the options `options[starts[i]:starts[i + 1]]`.
    options: Int32s
    primary: int  # These items come first.
    sample: Callable[[Int32s], Int32s]  # From the options of any cover to a solution of the source.


def cover_of_network(network: Network) -> ExactCover | None:
    """The options are choices. None unless the factors are mostly permutations, two for each variable."""
    choices, scope, sizes = network.choices, network.scope, np.diff(network.choices.offsets)
    if not len(scope) or (network.kinds != Kind.DISTINCT).any():
        return None
    steps = np.arange(sizes[scope].sum()) - np.repeat(offsets_of(sizes[scope])[:-1], sizes[scope])
    factors = np.repeat(np.arange(len(network.kinds)), np.diff(network.starts))
    options, labels, factors = (
        np.repeat(a, sizes[scope]) for a in (choices.offsets[scope], network.data, factors)
    )
    options, labels = options + steps, network.labels[labels + steps]
    options, labels, factors = (a[choices.allowed[options]] for a in (options, labels, factors))
    if (labels == UNLABELED).any():
        return None
    keys = factors << 32 | labels
    items, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
    spare = (np.bincount(items >> 32) > np.diff(network.starts))[items >> 32]  # Such labels may stay unused.
    if spare.mean() > MOST_SPARE or len(scope) < 1.5 * len(np.unique(scope)):
        return None
    opened, owners = np.flatnonzero(choices.allowed), np.repeat(np.arange(len(sizes)), sizes)
    starts = offsets_of(np.concatenate([np.bincount(owners[opened]), counts[~spare], counts[spare]]))

    def sample(taken: Int32s) -> Int32s:
        positions = np.zeros(len(sizes), np.int32)
        positions[owners[taken]] = taken - choices.offsets[owners[taken]]
        return positions

    options = np.append(opened, options[np.lexsort((keys, spare[numbers]))])
    return ExactCover(starts, options.astype(np.int32), len(starts) - 1 - int(spare.sum()), sample)
