"""What every kind of constraint offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pmp_cli.arrays import Int64s

if TYPE_CHECKING:
    from pmp_cli.model.factors import Lowering
    from pmp_cli.model.notation import Notation


class Constraint(ABC):
    """A constraint as its file states it, or a block of like constraints held in flat arrays."""

    kind: str

    @property
    def count(self) -> int:
        """How many constraints this stands for."""
        return 1

    def parts(self) -> Iterator[Constraint]:
        """The single constraints that this stands for. Clauses, edges and XORs stay whole."""
        yield self

    @abstractmethod
    def violations(self, values: Int64s, notation: Notation) -> Iterator[str]:
        """Describe each constraint that `values` breaks. As the solution check, it uses nothing lowered."""

    def holds_in_all(self, rows: Int64s, notation: Notation) -> bool:
        """The same check for a row of values for each of many solutions."""
        return not any(any(self.violations(values, notation)) for values in rows)

    @abstractmethod
    def lower(self, lowering: Lowering) -> None:
        """Add factors whose solutions, less the auxiliary variables, are exactly this constraint's."""
