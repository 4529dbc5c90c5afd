"""What complete search asks of a problem: its clauses, and the way back from a model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Protocol

from pmp_cli.arrays import Bools, Int32s, Int64s

if TYPE_CHECKING:
    from pmp_cli.cdcl.clauses import ClauseSink

FULL_WEIGHT, LEAST_WEIGHT = 8.0, 1 / 32  # The range of `Encoding.cdcl_weight`.
TRACTABLE_LITERALS = 4000  # About the largest random formula that CDCL decides in seconds.


class Decoder(Protocol):
    """What the variables of one library stand for."""

    def sample(self, model: Bools) -> Int32s:
        """The solution that a model stands for, or a row for each row of models."""

    def determining(self, variables: Int64s) -> Int64s:
        """Its variables whose values stand for the values of these, and for no more."""

    def other_than(self, variables: Int64s, positions: Int32s) -> list[int]:
        """A clause that rules out exactly the samples in which these variables have these positions."""


class Encoding(ABC):
    """Making one costs next to nothing, since most never get their turn.

    Copies of a subsolver load the same one at once, each into its own library. So `load` must not change it.
    """

    assumptions: tuple[int, ...] = ()  # Literals that hold in every call of the library.
    settings: Mapping[str, str] | None = None  # Options for the library.
    proof: bool = False  # Whether the library must keep a proof.
    stated: bool = False  # Whether its samples are the values of a factor graph, with no lowering between.

    @property
    @abstractmethod
    def literals(self) -> int:
        """About how many `load` would add."""

    @property
    @abstractmethod
    def cdcl_weight(self) -> float:
        """The first weight of CDCL, where all other subsolvers weigh 1 together."""

    @property
    def favorite(self) -> bool:
        """Whether the clauses encode something, so that CDCL suits them better than message passing."""
        return False

    @abstractmethod
    def load(self, cdcl: ClauseSink) -> Decoder:
        """Add clauses that have a model if and only if the problem has a solution."""
