"""The values that each variable may take."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s


@dataclass(frozen=True, eq=False)
class Domains:
    """Variable i takes its values from `sets[which[i]]`, so that equal domains are stored once."""

    sets: Sequence[Int64s]  # Each sorted, without repeats.
    which: Int32s

    @classmethod
    def uniform(cls, variables: int, values: Iterable[int] | Int64s) -> Domains:
        shared = values if isinstance(values, np.ndarray) else np.fromiter(values, np.int64)
        return cls([shared], np.zeros(variables, np.int32))

    def __len__(self) -> int:
        return len(self.which)

    def __getitem__(self, variable: int) -> Int64s:
        return self.sets[int(self.which[variable])]

    @property
    def sizes(self) -> Int64s:
        return np.array([len(values) for values in self.sets], np.int64)[self.which]

    def contain(self, values: Int64s) -> Bools:
        """Whether each variable's value lies in its domain."""
        if len(self.sets) == 1 and len(only := self.sets[0]) and int(only[-1]) - int(only[0]) < len(only):
            return np.asarray((values >= only[0]) & (values <= only[-1]))
        inside = np.zeros(len(self), bool)
        order = np.argsort(self.which, kind="stable")
        bounds = np.searchsorted(self.which[order], np.arange(len(self.sets) + 1))
        for domain, low, high in zip(self.sets, bounds, bounds[1:], strict=False):
            if len(domain):
                taken = values[order[low:high]]
                inside[order[low:high]] = domain.take(np.searchsorted(domain, taken), mode="clip") == taken
        return inside
