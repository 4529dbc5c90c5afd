"""What a subsolver hands to the incumbent."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.model.problems import Choices

if TYPE_CHECKING:
    from pmp_cli.cdcl.solver import Cdcl


class Report(NamedTuple):
    """What a subsolver has found, not yet checked. `stage` names what did the work."""

    stage: str
    sample: Int32s | None = None  # A solution of the `Problem` searched,
    values: Int64s | None = None  # and of the `FactorGraph`, which is what the incumbent takes.
    bound: int | None = None  # No solution has a better cost than this.
    refuted: bool = False  # No solution beats the incumbent; if it has none, there is none.
    proof: str | None = None  # How the bound or the refutation was shown.
    core: tuple[int, ...] | None = None  # The assumptions that a refutation rests on.
    cdcl: Cdcl | None = None  # The library that holds its proof.
    final: bool = False  # What is left between cost and bound comes from rounding, which no search can close.

    def mapped(self, change: Callable[[Int32s], Int32s]) -> Report:
        """With its sample, if it has one, taken back to the problem that presolve started from."""
        return self if self.sample is None else self._replace(sample=change(self.sample))

    def valued(self, choices: Choices, variables: int) -> Report:
        """With the values that its sample stands for, less those of auxiliary variables."""
        return (
            self if self.sample is None else self._replace(values=choices.values_of(self.sample)[:variables])
        )
