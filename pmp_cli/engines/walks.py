"""A compiled walk as a `LocalSearch`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from pmp_cli.arrays import Int32s


class WalkKernel(Protocol):
    def start(self, sample: Int32s, seed: int) -> None: ...
    def run(self, work: int) -> int: ...
    def best(self) -> Int32s: ...


class Walk:
    """Builds its kernel on first use, since many searches end before they need it."""

    def __init__(self, name: str, build: Callable[[], WalkKernel], begin: Callable[[int], Int32s]) -> None:
        self.name = name
        self._build = build
        self._begin = begin

    @cached_property
    def _kernel(self) -> WalkKernel:
        return self._build()

    def start(self, sample: Int32s | None, seed: int) -> None:
        self._kernel.start(self._begin(seed) if sample is None else sample, seed)

    def run(self, work: int) -> int:
        return self._kernel.run(work)

    def best(self) -> Int32s:
        return self._kernel.best()
