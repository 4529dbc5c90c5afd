"""What makes one solution better than another."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from pmp_cli.arrays import Int64s
from pmp_cli.errors import UnsupportedError
from pmp_cli.records import record

if TYPE_CHECKING:
    from pmp_cli.model.clauses import Clauses


class Objective(ABC):
    """An objective as its file states it."""

    kind: ClassVar[str]
    maximize: bool = False
    implied: bool = False  # Whether it is followed even where several solutions are asked for.

    @abstractmethod
    def cost(self, values: Int64s) -> int:
        """The exact cost of a solution. As part of the solution check, it uses nothing lowered."""

    def reported(self, cost: int) -> int | float:
        """What an answer shows of a cost or a bound."""
        return cost

    def reaches(self, cost: int, target: float) -> bool:
        """Whether what an answer shows of the cost is at least as good as the target."""
        return self.reported(cost) >= target if self.maximize else self.reported(cost) <= target

    def better(self, cost: int, other: int) -> bool:
        return cost > other if self.maximize else cost < other


class Colors(Objective):
    """The highest color used."""

    kind = "colors"
    implied = True

    def cost(self, values: Int64s) -> int:
        return int(values.max(initial=0))


@record
class SoftClauses(Objective):
    """The total weight of the clauses that are false."""

    clauses: Clauses
    weights: Int64s  # [clause], none negative. Their sum may pass 64 bits.

    kind = "soft clauses"
    implied = True

    def cost(self, values: Int64s) -> int:
        paid = self.weights[self.clauses.falsified(values)]
        return (int((paid >> 32).sum()) << 32) + int((paid & 0xFFFFFFFF).sum())


@record
class UnsupportedObjective(Objective):
    """Stands for what cannot be optimized, in a file whose constraints can still be solved."""

    cause: str
    line: int | None = None

    kind = "unsupported"

    def cost(self, values: Int64s) -> int:
        raise UnsupportedError(self.cause, line=self.line)
