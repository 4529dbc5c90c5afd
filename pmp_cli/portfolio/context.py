"""What all the subsolvers of one search share."""

from __future__ import annotations

import weakref
from collections.abc import Iterator
from dataclasses import field, replace
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from pmp_cli.catalog import METHODS, Method
from pmp_cli.options import Options
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.restarts import Schedule, schedule_for
from pmp_cli.process.threads import usable_cores
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl

MOST_SWEEP_THREADS = 8  # More add little to a sweep, so from twice as many, subsolvers run side by side too.


@record
class Context:
    options: Options
    monitor: Monitor = field(default_factory=Monitor)
    stream: str = ""  # Sets its random numbers apart from those of other searches with the same seed.
    keep_all: bool = False  # Take no step that rules out a solution.
    shares_sweeps: bool = False  # Whether the jobs go to each sweep rather than to different subsolvers.
    numbers: Iterator[int] = field(default_factory=count)  # For its runs.
    libraries: weakref.WeakSet[Cdcl] = field(default_factory=weakref.WeakSet)

    @property
    def method(self) -> Method:
        return METHODS[self.options.method]

    @property
    def simplifies(self) -> bool:
        """Whether presolve may take steps that keep some solution, but not every one."""
        return self.method.simplifies and not self.keep_all

    @cached_property
    def schedule(self) -> Schedule:
        return schedule_for(self.options)

    @property
    def jobs(self) -> int:
        """How many subsolvers run at once."""
        return max(1, self.options.jobs // MOST_SWEEP_THREADS) if self.shares_sweeps else self.options.jobs

    @property
    def threads(self) -> int:
        """How many share a sweep. That changes no result, and more than there are cores would only wait."""
        wanted = self.options.jobs // self.jobs
        return wanted if wanted == 1 else min(wanted, usable_cores())

    def sharing_sweeps(self, shared: bool) -> Context:
        return replace(self, shares_sweeps=shared)

    def close(self) -> None:
        for cdcl in list(self.libraries):
            cdcl.close()
