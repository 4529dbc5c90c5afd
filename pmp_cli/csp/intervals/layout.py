"""An `IntervalModel` in the flat arrays that its kernel reads."""

from __future__ import annotations

from itertools import chain

import numpy as np

from pmp_cli.arrays import offsets_of
from pmp_cli.model.intervals import TRUE, IntervalModel, Kind

# A variable is listed, value by value, where a primitive looks at its values and it has up to this many,
MOST_LISTED = 1024
MOST_INDEXED = 2**24  # or this many if it is an index.
LONG_SCOPE = 16  # A primitive with more views than this waits until the short ones are done.


class IntervalLayout:
    """`kernels/intervals/store.pxi` and `branching.pxi` say what the arrays hold."""

    def __init__(self, model: IntervalModel) -> None:
        primitives, count = model.primitives, len(model.low)
        low, high = np.array(model.low, np.int64), np.array(model.high, np.int64)
        self.low, self.objective = np.column_stack([low, -high]).ravel(), model.objective
        self.kinds = np.array([each.kind for each in primitives], np.int32)
        self.numbers = np.array([each.number for each in primitives], np.int64)
        lengths = np.array([len(each.scope) for each in primitives], np.int64)
        self.starts = offsets_of(lengths)
        self.scope = np.fromiter(chain.from_iterable(each.scope for each in primitives), np.int32)
        self.owners = np.repeat(np.arange(len(primitives), dtype=np.int32), lengths)
        kinds, variables = self.kinds[self.owners], self.scope >> 1
        leading = np.arange(len(kinds)) == self.starts[self.owners]
        self.weights = np.ones(len(kinds), np.int64)
        self.weights[(kinds == Kind.LINEAR) & ~leading] = [w for each in primitives for w in each.weights]
        self.guards = np.where(self.kinds == Kind.LINEAR, self.scope[self.starts[:-1]], TRUE).astype(np.int32)
        self.costly = (lengths > LONG_SCOPE) | (self.kinds >= Kind.CIRCUIT)

        by_value = np.isin(kinds, (Kind.EQUALS, Kind.ELEMENT, Kind.DISTINCT, Kind.CIRCUIT))
        most = np.zeros(count, np.int64)
        most[variables[by_value]] = MOST_LISTED
        most[variables[(kinds == Kind.CIRCUIT) | ((kinds == Kind.ELEMENT) & leading)]] = MOST_INDEXED
        self.listed = (high - low > 1) & (high - low < most)

        open_ = (low < high)[variables]
        both, inner = open_ & (kinds != Kind.LINEAR), by_value & self.listed[variables]
        watched = np.concatenate([self.scope[open_], self.scope[both] ^ 1, 2 * count + variables[inner]])
        watchers = np.concatenate([self.owners[open_], self.owners[both], self.owners[inner]])
        self.watches = offsets_of(np.bincount(watched, minlength=3 * count))
        self.watchers = watchers[np.argsort(watched, kind="stable")]

        self.roles = np.array(model.roles, np.uint8)
        self.anchors = np.zeros((count, 2), np.int32)
        self.anchors[list(model.anchors)] = np.array([*model.anchors.values()]).reshape(-1, 2)
        self.preferred = 2 * np.arange(count, dtype=np.int32)
        self.preferred[list(model.rising)] += 1
