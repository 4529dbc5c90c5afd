"""A compiled search as a `LocalSearch`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from pmp_cli.arrays import Int32s
from pmp_cli.kernels.csp.core import Backtracking, MinConflicts


class NetworkSearch:
    """Builds its kernel at the first `start`, since many searches end before they need it."""

    def __init__(
        self,
        name: str,
        build: Callable[[], MinConflicts | Backtracking],
        priority: float = 1,
        systematic: bool = False,
    ) -> None:
        self.name, self._build, self.priority, self.systematic = name, build, priority, systematic

    @cached_property
    def _kernel(self) -> MinConflicts | Backtracking:
        return self._build()

    @property
    def exhausted(self) -> bool:
        return isinstance(self._kernel, Backtracking) and self._kernel.exhausted

    def prepare(self) -> None:
        _ = self._kernel

    def start(self, sample: Int32s | None, seed: int) -> None:
        self._kernel.start(sample, seed)

    def run(self, work: int) -> int:
        return self._kernel.run(work)

    def best(self) -> Int32s:
        return self._kernel.best()
