"""What every spelling offers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from pmp_cli.arrays import Int64s
    from pmp_cli.model.graph import FactorGraph
    from pmp_cli.model.notation import Notation


class Mismatch(Exception):
    """The answer does not give each of the problem's variables one value."""


class Spelling(Protocol):
    """What each module here offers. `lines` hold what follows each `v`."""

    def write(self, values: Int64s, notation: Notation, competition: bool, cost: float | None) -> bytes:
        """The whole `v` lines of a solution."""

    def split(self, lines: list[str], graph: FactorGraph) -> list[list[str]]:
        """The lines of each solution, where several follow each other."""

    def read(self, lines: list[str], graph: FactorGraph) -> Int64s:
        """One value for each variable. Raises `Mismatch`, or `InputError` for what cannot be read at all."""
