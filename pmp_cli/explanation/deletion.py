"""Shrinking an unsatisfiable set by deletion, until none of its members can be dropped.

A refutation of the rest replaces the set by its core (clause-set refinement). While refutations follow each
other, twice as many members are dropped each time (progression), which serves where there are no cores.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmp_cli.arrays import Bools, Int64s
from pmp_cli.stopping import checkpoint


class Verdict(NamedTuple):
    """What is known of a set once some members are left out. With neither field, nothing is."""

    core: Int64s | None = None  # The rest has no solution, and these of it are enough for that.
    broken: Int64s | None = None  # The rest has a solution, which breaks just these of those left out.


class Deletion:
    """Members are numbers below `count`. `members` has no solution at any moment, so a stop loses nothing."""

    def __init__(self, count: int) -> None:
        self.members: Int64s = np.arange(count)  # In the order in which to try dropping them.
        self.needed: Bools = np.zeros(count, bool)  # The other members have a solution without this one.

    @property
    def minimal(self) -> bool:
        return bool(self.needed[self.members].all())

    def run(self, decide: Callable[[Int64s, Int64s], Verdict]) -> None:
        """`decide` takes the rest and those left out. It may mark further members as `needed`."""
        undecided, suspects, stride = np.zeros_like(self.needed), self.members[:0], 1
        while len(untried := self.members[~(self.needed[self.members] | undecided[self.members])]):
            checkpoint()
            dropped = (suspects if len(suspects) else untried)[:stride]
            core, broken = decide(self.members[~np.isin(self.members, dropped, kind="table")], dropped)
            suspects = dropped if broken is None else broken
            if core is not None:
                self.members = self.members[self.needed[self.members] | np.isin(self.members, core)]
                stride, suspects = 2 * len(dropped), suspects[:0]
            elif len(suspects) > 1:
                stride = len(suspects) // 2
            else:
                (undecided if broken is None else self.needed)[suspects] = True
                stride, suspects = max(1, len(dropped) // 2), suspects[:0]
