"""A compiled walk as a `LocalSearch`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from pmp_cli.arrays import Int32s

CACHED_ENTRIES = 60_000
CACHED_VIOLATIONS = 4


class WalkKernel(Protocol):
    def start(self, sample: Int32s, seed: int) -> None: ...
    def run(self, work: int) -> int: ...
    def best(self) -> Int32s: ...


class Walk:
    """Builds its kernel on first use, since many searches end before they need it.

    `entries` is the size of the tables that the kernel jumps about in.
    """

    systematic = exhausted = False
    suitability: Callable[[], float] | None = None

    def __init__(
        self, name: str, entries: int, build: Callable[[], WalkKernel], begin: Callable[[int], Int32s]
    ) -> None:
        self.name = name
        self._build = build
        self._built: WalkKernel | None = None
        self._begin = begin
        # The kernel counts operations, and each takes longer as the problem outgrows the caches.
        self._price = self._full_price = min(15, max(1, round((entries / CACHED_ENTRIES) ** 0.5)))
        self._unspent = 0

    @cached_property
    def priority(self) -> float:
        return 1 if self.suitability is None else self.suitability()

    @property
    def _kernel(self) -> WalkKernel:
        """Not a `cached_property`, whose lock in Python 3.11 would make one walk wait for another's build."""
        self._built = self._built or self._build()
        return self._built

    def prepare(self) -> None:
        _ = self._kernel

    def start(self, sample: Int32s | None, seed: int) -> None:
        self._unspent = 0
        self._kernel.start(self._begin(seed) if sample is None else sample, seed)
        # Around a few violations, a walk stays in the cache however large the problem is.
        self._price = min(self._full_price, 1 + self._kernel.run(0) // CACHED_VIOLATIONS)

    def run(self, work: int) -> int:
        operations, self._unspent = divmod(work + self._unspent, self._price)
        return self._kernel.run(operations)

    def best(self) -> Int32s:
        return self._kernel.best()
